"""Comparisons as pictures."""

from collections.abc import Sequence

import numpy as np

from processing import plots
from processing.comparison.results import Comparison, Score
from processing.plots import style

CURVES_SHOWN = len(style.COLOURS)


def comparison_plots(runs: Sequence[Comparison]) -> dict[str, bytes]:
    """PNG files by name: all scores side by side, the best ROC curves, and each run's details."""
    scores = {_label(runs, run, score): score for run in runs for score in run.scores}
    ranked = dict(sorted(scores.items(), key=lambda item: -_rank(item[1])))
    files = {"scores.png": _side_by_side(ranked)}
    curves = [(label, np.transpose(score.roc)) for label, score in ranked.items() if score.roc]
    if curves:
        files["roc.png"] = plots.roc({label: (x, y) for label, (x, y) in curves[:CURVES_SHOWN]})
    for run in runs:
        files |= _details(run)
    return files


def _label(runs: Sequence[Comparison], run: Comparison, score: Score) -> str:
    """Names only what differs between the runs."""
    parts = [
        getattr(run, part)
        for part in ("method", "protocol", "task")
        if len({getattr(other, part) for other in runs}) > 1
    ]
    if any(other.method == run.method and other.variant != run.variant for other in runs):
        parts.append(run.variant)
    return ", ".join([*parts, score.classifier])


def _rank(score: Score) -> float:
    return float(np.nan_to_num(score.figures["mean_accuracy"].value))


def _side_by_side(scores: dict[str, Score]) -> bytes:
    figure, (axes,) = style.new_figure("Scores with 95% intervals", (8, 1.7 + 0.4 * len(scores)))
    shown = {"mean_accuracy": ("Mean of sensitivity and specificity", "o"), "auroc": ("AUROC", "s")}
    for index, (name, (title, marker)) in enumerate(shown.items()):
        found = [score.figures[name] for score in scores.values()]
        rows, colour = np.arange(len(found)) + 0.3 * index - 0.15, style.COLOURS[index]
        axes.hlines(rows, [f.low for f in found], [f.high for f in found], color=colour)
        axes.plot([f.value for f in found], rows, marker, color=colour, label=title, clip_on=False)
    axes.axvline(0.5, color=style.GREY, linestyle="--", linewidth=0.8, label="Chance")
    axes.set_yticks(range(len(scores)), list(scores))
    axes.set(xlim=(0, 1), ylim=(len(scores) - 0.5, -0.5))
    axes.grid(axis="x", color=style.GRID)
    figure.legend(loc="outside lower center", ncols=3, fontsize=9, frameon=False)
    return style.png(figure)


def _details(run: Comparison) -> dict[str, bytes]:
    stem, best = f"{run.method}-{run.variant}-{run.protocol}-{run.task}", max(run.scores, key=_rank)
    title = f"{run.method}, {best.classifier}"
    files = {
        f"{stem}-confusion.png": plots.confusion_matrix(best.confusion, run.classes, title=title)
    }
    if run.forest:
        rankings = {
            "Gini": run.forest.gini_importance,
            "Permutation": run.forest.permutation_importance,
        }
        for name, ranking in rankings.items():
            files[f"{stem}-{name.lower()}-importance.png"] = plots.feature_importance(
                list(ranking), list(ranking.values()), title=f"{name} importance"
            )
    return files
