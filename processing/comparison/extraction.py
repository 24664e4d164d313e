"""Feature tables for many recordings: cached, and shared out among processes."""

import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from processing.arrays import Floats
from processing.audio import AudioError, Problem, decode
from processing.comparison.cache import FeatureCache, file_digest, method_key
from processing.methods.method import Method
from processing.progress import Progress, no_progress

WORTH_PROCESSES = 300
"""Starting a process costs seconds of imports, which fewer recordings do not repay."""
STAGE = "Measuring features"
Measured = tuple[Floats, float]


@dataclass(frozen=True)
class FeatureTable:
    """One row for each path. The row of an unreadable file is NaN."""

    features: Floats
    notes: Floats
    cpu_s: Floats
    digests: list[str]
    unreadable: dict[Path, str]

    def __getitem__(self, rows: list[int]) -> "FeatureTable":
        digests = [self.digests[row] for row in rows]
        return FeatureTable(self.features[rows], self.notes[rows], self.cpu_s[rows], digests, {})


def extract_tables(
    paths: Sequence[Path],
    methods: Sequence[Method],
    *,
    cache_dir: Path | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[FeatureTable]:
    """A table for each method. Asking for several at once decodes each file once a rate."""
    progress(STAGE, 0, len(paths))
    digests, unreadable = _digests(paths)
    key_of = {method: method_key(method) for method in methods}
    keyed = {key: method for method, key in key_of.items()}
    with closing(FeatureCache(cache_dir)) as cache:
        wanted = {
            path: missing
            for path, digest in digests.items()
            if (missing := {k: m for k, m in keyed.items() if cache.get(k, digest) is None})
        }
        parallel = Parallel(jobs if len(wanted) >= WORTH_PROCESSES else 1, return_as="generator")
        results = parallel(delayed(_measure)(path, missing) for path, missing in wanted.items())
        for done, (path, result) in enumerate(
            zip(wanted, results, strict=True), len(paths) - len(wanted) + 1
        ):
            if isinstance(result, str):
                unreadable[path] = result
            else:
                for key, measured in result.items():
                    cache.put(key, digests[path], *measured)
            progress(STAGE, done, len(paths))
        if not wanted:
            progress(STAGE, len(paths), len(paths))
        in_order = [digests.get(path, "") for path in paths]
        return [
            _table(method, [cache.get(key_of[method], d) for d in in_order], in_order, unreadable)
            for method in methods
        ]


def _digests(paths: Sequence[Path]) -> tuple[dict[Path, str], dict[Path, str]]:
    digests, unreadable = {}, {}
    for path in paths:
        try:
            digests[path] = file_digest(path)
        except OSError:
            unreadable[path] = str(AudioError(Problem.UNREADABLE))
    return digests, unreadable


def _measure(path: Path, methods: dict[str, Method]) -> dict[str, Measured] | str:
    """Each method's row and CPU time, or why the file cannot be read."""
    try:
        sounds = {rate: decode(path, rate) for rate in {m.rate_hz for m in methods.values()}}
    except AudioError as error:
        return str(error)
    measured = {}
    for key, method in methods.items():
        started = time.process_time()
        row = method.extract(sounds[method.rate_hz])
        measured[key] = (row, time.process_time() - started)
    return measured


def _table(
    method: Method, rows: list[Measured | None], digests: list[str], unreadable: dict[Path, str]
) -> FeatureTable:
    features = len(method.feature_names)
    nothing = (np.full(features + len(method.note_names), np.nan), np.nan)
    values, cpu_s = (np.array(part) for part in zip(*(row or nothing for row in rows), strict=True))
    values[~np.isfinite(values)] = np.nan
    return FeatureTable(values[:, :features], values[:, features:], cpu_s, digests, unreadable)
