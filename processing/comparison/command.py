"""What the `compare` command does with its options. Results go to `out`, and all else to `err`."""

import json
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from processing.audio import AudioError, decode
from processing.comparison import report
from processing.comparison.options import catalogue
from processing.comparison.plan import ComparisonError, Plan, Protocol
from processing.comparison.plots import comparison_plots
from processing.comparison.results import Comparison
from processing.comparison.run import compare
from processing.datasets import DatasetError, read_dataset
from processing.datasets.entry import Entry
from processing.datasets.formats.wfdb import as_audio
from processing.methods import Method, variants_of

TERMINAL_EVERY_S, LOG_EVERY_S = 0.1, 5.0
REPORT_FILE = "report.html"
# Given the runs and the names of their pictures.
ReportWriter = Callable[[list[Comparison], list[str]], str]


class ProgressLine:
    """One line that rewrites itself on a terminal, and a line every few seconds in a log."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.next_at_s = 0.0

    def __call__(self, stage: str, done: int, total: int) -> None:
        if 0 < done < total and time.monotonic() < self.next_at_s:
            return
        live = self.stream.isatty()
        self.next_at_s = time.monotonic() + (TERMINAL_EVERY_S if live else LOG_EVERY_S)
        end = "\x1b[K\r" if live and done < total else "\n"
        self.stream.write(f"{stage}: {done} of {total}{end}")
        self.stream.flush()


def run_command(
    options: Namespace,
    cache_dir: Path | None,
    out: TextIO,
    err: TextIO,
    write_report: ReportWriter | None = None,
) -> None:
    """Raises `ComparisonError` for anything that the user can put right."""
    if options.list:
        out.write(catalogue())
        return
    plans = _plans(options)
    with ExitStack() as scratch:
        entries = _read(options.path, options.source, err, scratch)
        test = _read(options.test, [], err, scratch) if options.test else None
        runs = _run_plans(plans, entries, test, options, cache_dir, out, err)
        if options.output:
            files = _files(runs) | _example_pictures(plans[0].resolve()[0], entries)
            if write_report:
                pictures = [name for name in files if name.endswith(".png")]
                files[REPORT_FILE] = write_report(runs, pictures).encode(errors="replace")
            _save(options.output, files)


def _run_plans(
    plans: list[Plan],
    entries: list[Entry],
    test: list[Entry] | None,
    options: Namespace,
    cache_dir: Path | None,
    out: TextIO,
    err: TextIO,
) -> list[Comparison]:
    if options.test_fold is not None:
        test = [entry for entry in entries if entry.fold == options.test_fold]
    if options.output:
        _save(options.output, {})
    runs: list[Comparison] = []
    for plan in plans:
        run = compare(
            entries,
            plan,
            test=test,
            cache_dir=cache_dir,
            jobs=options.jobs,
            progress=ProgressLine(err),
        )
        out.write(report.json_lines(run) if options.json else report.as_text(run) + "\n")
        out.flush()
        told = runs[-1].warnings if runs else []
        err.writelines(f"Warning: {warning}\n" for warning in run.warnings if warning not in told)
        runs.append(run)
    return runs


def _plans(options: Namespace) -> list[Plan]:
    if options.path is None:
        raise ComparisonError("Give the path of a data set, or --list to see the methods.")
    if options.jobs == 0 or not 0 <= options.seed < 2**32:
        raise ComparisonError("--jobs cannot be 0, and --seed must be from 0 to 4294967295.")
    plan = Plan(
        options.method,
        Protocol(options.protocol),
        options.task,
        tuple(options.classifier),
        options.variant,
        options.seed,
    )
    plan.resolve()
    if options.sweep:
        return [replace(plan, variant=method.variant) for method in variants_of(plan.method)]
    return [plan]


def _read(path: Path, sources: Sequence[str], err: TextIO, scratch: ExitStack) -> list[Entry]:
    try:
        dataset = scratch.enter_context(as_audio(read_dataset(path)))
    except DatasetError as error:
        raise ComparisonError(str(error)) from error
    if dataset.skipped:
        first = dataset.skipped[0]
        err.write(f"Skipped {len(dataset.skipped)} files, such as {first.file}: {first.reason}\n")
    present = sorted({entry.source for entry in dataset.entries})
    for prefix in sources:
        if not any(source.startswith(prefix) for source in present):
            raise ComparisonError(f"No source begins with {prefix!r}. Found: {', '.join(present)}.")
    return [entry for entry in dataset.entries if entry.source.startswith(tuple(sources) or "")]


def _files(runs: list[Comparison]) -> dict[str, bytes]:
    return {
        "comparison.json": json.dumps([run.as_dict() for run in runs], indent=1).encode(),
        "comparison.csv": report.as_csv(runs).encode(),
        **comparison_plots(runs),
    }


def _example_pictures(method: Method, entries: Sequence[Entry]) -> dict[str, bytes]:
    """The method's pictures of the first recording that can be read."""
    if method.pictures is None:
        return {}
    for entry in entries:
        try:
            return method.pictures(decode(entry.path, method.rate_hz))
        except AudioError:
            continue
    return {}


def _save(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise ComparisonError(f"Cannot write to {folder}: {error.strerror}.") from error
