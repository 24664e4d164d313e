"""Comparisons as text and CSV."""

import csv
import io
import json
import math
from collections.abc import Iterator, Sequence

from processing.comparison.results import Comparison, ForestStudy, Score
from processing.metrics.bootstrap import Figure

TITLES = {
    "accuracy": "Accuracy",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "mean_accuracy": "Mean of the two",
    "auroc": "AUROC",
    "macro_recall": "Macro recall",
    "total_precision": "Total precision",
    "youden_index": "Youden's index",
    "challenge_f_score": "F-score (challenge)",
    "f_score": "F-score (usual)",
    "discriminant_power": "Discriminant power",
}
CSV_COLUMNS = (
    *("method", "variant", "protocol", "task", "classifier"),
    *("source", "measure", "value", "low", "high", "count"),
)
FEATURES_LISTED = 10


def json_lines(comparison: Comparison) -> str:
    return "".join(json.dumps(line, allow_nan=False) + "\n" for line in comparison.lines())


def as_csv(comparisons: Sequence[Comparison]) -> str:
    """One row a measure. `source` is empty for a figure over all sources."""
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(CSV_COLUMNS)
    for run in comparisons:
        for score in run.scores:
            about = (run.method, run.variant, run.protocol, run.task, score.classifier)
            writer.writerows(map(_cell, about + row) for row in _csv_rows(score, run.classes))
    return out.getvalue()


def _csv_rows(score: Score, classes: list[str]) -> Iterator[tuple[object, ...]]:
    for source, figures in {"": score.figures, **score.by_source}.items():
        yield from ((source, name, f.value, f.low, f.high, f.count) for name, f in figures.items())
    for truth, counts in zip(classes, score.confusion, strict=True):
        yield "", f"precision: {truth}", score.precision[truth], "", "", ""
        yield "", f"recall: {truth}", score.recall[truth], "", "", sum(counts)
        for answer, count in zip(classes, counts, strict=True):
            yield "", f"confusion: {truth} as {answer}", count, "", "", sum(counts)
    yield "", "ms_per_recording", score.ms_per_recording, "", "", ""


def _cell(value: object) -> object:
    if isinstance(value, float):
        return round(value, 5) if math.isfinite(value) else ""
    # A source's name is a user's text, which a spreadsheet must not run as a formula.
    is_formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if is_formula else value


def figure_text(figure: Figure) -> str:
    if math.isnan(figure.value):
        return "undefined"
    return f"{figure.value:.3f} ({figure.low:.3f} to {figure.high:.3f})"


def as_text(run: Comparison) -> str:
    """Everything but the warnings, which belong on another stream."""
    lines = [
        f"{run.method} ({run.variant}), task {run.task}, protocol {run.protocol}: {run.split}",
        f"Tested on {run.recordings} recordings of {run.people} people. Intervals are 95%.",
    ]
    for score in run.scores:
        lines += ["", f"{score.classifier}, {score.ms_per_recording:.1f} ms a recording"]
        lines += _score_lines(score, run.classes)
    lines += ["", *(f"Median {name}: {value:.1f}" for name, value in run.notes.items())]
    if error := run.segmentation_error:
        lines.append(
            f"Segmentation error over {error.files} files: {error.total_s:.2f} s, "
            f"or {error.total_samples_at_44100_hz:,.0f} samples at 44,100 Hz"
        )
    if run.forest:
        lines += _forest_lines(run.forest)
    return "\n".join(lines).rstrip() + "\n"


def _score_lines(score: Score, classes: list[str]) -> list[str]:
    figures = [
        [TITLES[name], figure_text(f), f"n = {f.count}"] for name, f in score.figures.items()
    ]
    confusion = [
        [name, *map(str, counts), f"{score.precision[name]:.2f}", f"{score.recall[name]:.2f}"]
        for name, counts in zip(classes, score.confusion, strict=True)
    ]
    lines = [*_table(figures), ""]
    lines += _table([["Truth \\ answer", *classes, "precision", "recall"], *confusion])
    if score.by_source:
        shown = ("sensitivity", "specificity", "auroc")
        sources = [
            [source, *(figure_text(found[name]) for name in shown), str(found["accuracy"].count)]
            for source, found in score.by_source.items()
        ]
        lines += ["", *_table([["Source", *(TITLES[name] for name in shown), "n"], *sources])]
    return lines


def _forest_lines(forest: ForestStudy) -> list[str]:
    def listed(values: dict[str, float]) -> list[str]:
        return [f"{name} {value:.3f}" for name, value in values.items()][:FEATURES_LISTED]

    ranks = zip(listed(forest.gini_importance), listed(forest.permutation_importance), strict=True)
    return [
        f"Out-of-bag error of a forest on all recordings: {forest.out_of_bag_error:.3f}",
        "",
        *_table([["By Gini importance", "By permutation"], *map(list, ranks)]),
        "",
        *_table([["Outlier", "Score"], *([n, f"{x:.1f}"] for n, x in forest.outliers.items())]),
    ]


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
