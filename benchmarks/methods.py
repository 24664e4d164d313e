"""Measure the methods on the corpus and rewrite the table in docs/methods.md.

    python -m benchmarks.methods data [--only lubdub] [--cache FOLDER]

Figures are kept in benchmarks/methods.json, so `--only` refreshes one column and leaves the rest.
"""

import argparse
import json
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from benchmarks.methods_table import DOCUMENT, OURS, RESULTS, SETS, rewrite
from processing.comparison import Comparison, Plan, Protocol, Task
from processing.comparison.command import ProgressLine
from processing.comparison.run import compare
from processing.datasets import Entry, read_dataset
from processing.inference.model import starter_model
from processing.methods import Method, list_methods

CACHE = Path.home() / ".cache" / "lubdub-benchmarks"
HEARD_BY_NETWORK = ("circor", "physionet")
"""The shipped frame network trained on folds 1 to 4 of these, so every method is tested on 0."""

# The nearest data that the corpus has to each paper's: sources, variant and the paper's measure.
REPRODUCTIONS = {
    "wavelet-stats": {"Yaseen": (("yaseen",), None, "accuracy")},
    "short-time-psd": {"PhysioNet": (("physionet",), None, "accuracy")},
    "dwt-ann": {"PASCAL": (("pascal-a", "pascal-b"), None, "accuracy")},
    "audio-ensembles": {
        "ten folds": (("pascal-a",), "ten-folds", "accuracy"),
        "half split": (("pascal-a",), "half-split", "accuracy"),
    },
    "hsmm-timing": {
        "A": (("pascal-a",), None, "total_precision"),
        "B": (("pascal-b",), None, "total_precision"),
    },
}


def corpus(path: Path) -> list[Entry]:
    """With PhysioNet's six collections as one source, so that they are left out together."""
    return [
        replace(entry, source="physionet") if entry.source.startswith("physionet") else entry
        for entry in read_dataset(path).entries
    ]


def may_be_tested(entry: Entry) -> bool:
    return entry.source not in HEARD_BY_NETWORK or entry.fold == 0


def measure(method: Method, entries: list[Entry], options: argparse.Namespace) -> dict[str, Any]:
    def run(sources: tuple[str, ...], plan: Plan, fixed_test: bool = False) -> Comparison:
        chosen = [entry for entry in entries if entry.source in sources]
        return compare(
            chosen,
            replace(plan, classifiers=method.classifiers[:1]),
            test=list(filter(may_be_tested, chosen)) if fixed_test else None,
            cache_dir=options.cache,
            jobs=options.jobs,
            progress=ProgressLine(sys.stderr),
        )

    def kept(figures: dict[str, Any]) -> dict[str, Any]:
        return {name: asdict(figures[name]) for name in ("auroc", "mean_accuracy")}

    unseen = run(tuple(SETS), Plan(method.name, Protocol.SOURCES, Task.ABNORMAL), fixed_test=True)
    by_person = Plan(method.name, Protocol.PEOPLE, Task.ABNORMAL)
    paper = {}
    for label, (sources, variant, name) in REPRODUCTIONS.get(method.name, {}).items():
        found = run(sources, Plan(method.name, Protocol.PAPER, variant=variant))
        paper[label] = {"measure": name, **asdict(found.scores[0].figures[name])}
    starter = {"starter": starter_model().name} if method.name == OURS else {}
    return starter | {
        "classifier": method.classifiers[0],
        "ms_per_recording": unseen.scores[0].ms_per_recording,
        "paper": paper,
        "people": {
            source: kept(run((source,), by_person, source in HEARD_BY_NETWORK).scores[0].figures)
            for source in SETS
        },
        "sources": {source: kept(found) for source, found in unseen.scores[0].by_source.items()},
    }


def corpus_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--cache", type=Path, default=CACHE, help="where features are kept")
    parser.add_argument("--jobs", type=int, default=-1)
    return parser


def main() -> None:
    parser = corpus_parser(__doc__)
    parser.add_argument("--only", nargs="*", choices=[method.name for method in list_methods()])
    options = parser.parse_args()
    entries = corpus(options.corpus)
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    for method in list_methods():
        if options.only is None or method.name in options.only:
            results[method.name] = measure(method, entries, options)
            rounded = json.loads(json.dumps(results), parse_float=lambda x: round(float(x), 4))
            RESULTS.write_text(json.dumps(rounded, indent=1, sort_keys=True) + "\n")
    DOCUMENT.write_text(rewrite(DOCUMENT.read_text(), json.loads(RESULTS.read_text())))


if __name__ == "__main__":
    main()
