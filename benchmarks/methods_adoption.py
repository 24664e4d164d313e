"""Test whether a published method's features would help Lubdub's on a device it has not heard.

    python -m benchmarks.methods_adoption data [--cache FOLDER]

Murmur against normal, with each source left out in turn. Rewrites its part of docs/methods.md.
"""

import sys

import numpy as np

from benchmarks.methods import corpus, corpus_parser, may_be_tested
from benchmarks.methods_table import DOCUMENT, OURS, SETS, between_marks, markdown_table
from processing.arrays import Floats, Mask
from processing.comparison import Plan, Protocol, Task
from processing.comparison.command import ProgressLine
from processing.comparison.extraction import extract_tables
from processing.comparison.fitting import answer_fold
from processing.comparison.protocols import split
from processing.comparison.selection import labelled_for
from processing.datasets import Entry
from processing.inference.feature_columns import FEATURE_NAMES
from processing.methods import get_method, list_methods
from processing.methods.learners import build_classifier
from processing.metrics.auroc import weighted_auroc
from processing.metrics.bootstrap import Figure, figure, resampled_weights

SOURCES = ("circor", "pascal-a", "pascal-b")


def aurocs(features: Floats, entries: list[Entry], murmur: Mask) -> dict[str, Floats]:
    """For each source, the AUROC and then its resamples, which are the same for any features."""
    forest = build_classifier("random-forest", get_method(OURS).forest)
    testable = np.array([may_be_tested(entry) for entry in entries])
    found = {}
    for train, test in split(entries, Plan(OURS, Protocol.SOURCES), testable, None).folds:
        scores = answer_fold(forest, features, murmur.astype(int), (train, test), 2).class_scores
        people = np.array([entries[row].person for row in test])
        weights = np.vstack([np.ones(len(test)), *resampled_weights(people)])
        found[entries[test[0]].source] = weighted_auroc(
            scores[:, 1], murmur[test], ~murmur[test], weights
        )
    return found


def row(title: str, values: dict[str, Floats], form: str) -> list[str]:
    figures: list[Figure] = [figure(values[s][0], values[s][1:], 0) for s in SOURCES]
    return [title, *(f"{f.value:{form}} ({f.low:{form}} to {f.high:{form}})" for f in figures)]


def main() -> None:
    options = corpus_parser(__doc__).parse_args()
    entries = labelled_for([e for e in corpus(options.corpus) if e.source in SOURCES], Task.MURMUR)
    murmur = np.array([entry.label == "murmur" for entry in entries])
    methods = list_methods()
    tables = extract_tables(
        [entry.path for entry in entries],
        methods,
        cache_dir=options.cache,
        jobs=options.jobs,
        progress=ProgressLine(sys.stderr),
    )
    features = {method.name: table.features for method, table in zip(methods, tables, strict=True)}
    ours = features.pop(OURS)[:, : len(FEATURE_NAMES)]
    alone = aurocs(ours, entries, murmur)
    rows = [["Features", *(SETS[source] for source in SOURCES)]]
    rows.append(row("The screening features alone", alone, ".3f"))
    for name, theirs in features.items():
        joined = aurocs(np.hstack([ours, theirs]), entries, murmur)
        rows.append(row(f"With `{name}`", {s: joined[s] - alone[s] for s in alone}, "+.3f"))
    print(table := markdown_table(rows))
    DOCUMENT.write_text(between_marks(DOCUMENT.read_text(), "adoption", table))


if __name__ == "__main__":
    main()
