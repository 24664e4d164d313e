"""Feature tables for many recordings: cached, and shared out among processes."""

import hashlib
import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from processing.arrays import Floats
from processing.audio import AudioError, Problem, decode
from processing.audio.sound import Decoder, Sound
from processing.comparison.plan import ComparisonError
from processing.methods.method import Method
from processing.progress import Progress, no_progress

WORTH_PROCESSES = 300
"""Starting a process costs seconds of imports, which fewer recordings do not repay."""
STAGE = "Measuring features"
FILE_NAME = "features-1.sqlite3"
BUSY_TIMEOUT_S = 30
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


class FeatureCache:
    """With no folder, nothing outlives the run."""

    def __init__(self, folder: Path | None) -> None:
        try:
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(
                folder / FILE_NAME if folder else ":memory:", BUSY_TIMEOUT_S, isolation_level=None
            )
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "CREATE TABLE IF NOT EXISTS rows "
                "(method TEXT, audio TEXT, row BLOB, cpu_s REAL, PRIMARY KEY (method, audio))"
            )
        except (OSError, sqlite3.Error) as error:
            raise ComparisonError(
                f"The feature cache in {folder} cannot be opened ({error}). It is safe to delete."
            ) from error

    def get(self, method: str, audio: str) -> tuple[Floats, float] | None:
        query = "SELECT row, cpu_s FROM rows WHERE method = ? AND audio = ?"
        found = self._database.execute(query, (method, audio)).fetchone()
        return (np.frombuffer(found[0], "<f8"), found[1]) if found else None

    def put(self, method: str, audio: str, row: Floats, cpu_s: float) -> None:
        values = (method, audio, row.astype("<f8").tobytes(), cpu_s)
        self._database.execute("INSERT OR REPLACE INTO rows VALUES (?, ?, ?, ?)", values)

    def close(self) -> None:
        self._database.close()


def extract_tables(
    paths: Sequence[Path],
    methods: Sequence[Method],
    *,
    cache_dir: Path | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
    decoder: Decoder = decode,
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
        results = parallel(
            delayed(_measure)(path, missing, decoder) for path, missing in wanted.items()
        )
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


def _measure(path: Path, methods: dict[str, Method], decoder: Decoder) -> dict[str, Measured] | str:
    """Each method's row and CPU time, or why the file cannot be read."""
    try:
        sounds = {rate: decoder(path, rate) for rate in {m.rate_hz for m in methods.values()}}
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


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def method_key(method: Method) -> str:
    """Holds the features of a fixed sound, so that changed code or libraries retire old rows."""
    time_s = np.arange(5 * method.rate_hz) / method.rate_hz
    beats = np.exp(-40 * (time_s % 0.8)) + np.exp(-50 * ((time_s - 0.3) % 0.8))
    noise = np.random.default_rng(0).normal(scale=0.01, size=len(time_s))
    samples = 0.5 * beats * np.sin(2 * np.pi * 60 * time_s) + noise
    row = method.extract(Sound(samples.astype(np.float32), method.rate_hz))
    described = " ".join([method.version(), *method.feature_names, *(f"{x:.4g}" for x in row)])
    return f"{method.name}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"
