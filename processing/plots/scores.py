"""How well a model does. These draw values that were measured elsewhere."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from processing.plots import style
from processing.plots.style import COLOURS, GREY, GRID, INK, literal, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Curves = Mapping[str, tuple[ArrayLike, ArrayLike]]

# From here up a cell is dark enough to need white text.
DARK_SHARE = 0.6


def roc(
    curves: Curves,
    *,
    points: Mapping[str, tuple[float, float]] | None = None,
    title: str = "ROC curve",
) -> bytes:
    """Curves and their operating `points`, by name, as (1 - specificity, sensitivity)."""
    figure, (axes,) = new_figure(title, style.SQUARE_IN)
    for index, (name, (x, y)) in enumerate(curves.items()):
        axes.plot(x, y, label=literal(name), **style.line_style(index))
        if points and name in points:
            axes.plot(*points[name], "o", color=style.line_style(index)["color"], mec="white")
    if points:
        axes.plot([], [], "o", color=GREY, label="At the threshold")
    _unit_square(axes, "Chance", "False alarms (1 \u2212 specificity)", "Sensitivity")
    axes.legend(loc="lower right", fontsize=9, edgecolor=GRID)
    return png(figure)


def calibration(curves: Curves, *, title: str = "Calibration") -> bytes:
    """Curves by name, as (mean predicted probability, observed share) of each bin."""
    figure, (axes,) = new_figure(title, style.SQUARE_IN)
    for index, (name, (x, y)) in enumerate(curves.items()):
        axes.plot(x, y, marker="o", markersize=4, label=literal(name), **style.line_style(index))
    _unit_square(axes, "Perfect", "Predicted probability", "Observed share")
    axes.legend(loc="upper left", fontsize=9, edgecolor=GRID)
    return png(figure)


def feature_importance(
    names: Sequence[str],
    importances: ArrayLike,
    *,
    top: int = 20,
    title: str = "Feature importance",
) -> bytes:
    values = np.asarray(importances, dtype=float)
    order = np.argsort(-values, kind="stable")[:top]
    if len(order) < len(values):
        title = f"{title}: the top {len(order)} of {len(values)}"
    figure, (axes,) = new_figure(title, (8, 1.3 + 0.24 * len(order)))
    axes.barh(range(len(order)), values[order], color=COLOURS[0], height=0.7)
    axes.set_yticks(range(len(order)), [literal(names[index]) for index in order])
    axes.set(xlabel="Importance", ylim=(len(order) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x", color=GRID)
    return png(figure)


def confusion_matrix(
    counts: ArrayLike, labels: Sequence[str], *, title: str = "Confusion matrix"
) -> bytes:
    """Rows are the true labels. Cells are shaded by their share of the row."""
    table = np.asarray(counts).reshape(len(labels), len(labels))
    totals = table.sum(axis=1, keepdims=True)
    shares = table / np.where(totals > 0, totals, 1)
    figure, (axes,) = new_figure(title, (6, 5))
    axes.imshow(shares, cmap="Blues", clim=(0, 1), aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        count = table[row, column]
        text = f"{count:,.0f}\n{share:.0%}" if count else "0"
        colour = "white" if share >= DARK_SHARE else INK
        axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=9)
    words = [literal(label.replace("_", " ")) for label in labels]
    axes.set_xticks(range(len(words)), words, rotation=30, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(words)), words)
    axes.set(xlabel="Predicted", ylabel="True")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return png(figure)


def _unit_square(axes: "Axes", diagonal: str, xlabel: str, ylabel: str) -> None:
    axes.plot([0, 1], [0, 1], color=GREY, linewidth=0.8, label=diagonal, zorder=1)
    axes.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), xlabel=xlabel, ylabel=ylabel)
    axes.grid(color=GRID)
