"""The look that all pictures share.

It is set on each figure, since Matplotlib's global settings are not safe across threads.
"""

import io
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#212b32"
GREY = "#768692"
GRID = "#e3e8eb"
# Okabe and Ito's colours, which colour-blind readers can tell apart. Lines differ in dash too.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
DASHES = ("-", "--", "-.", ":")
WIDE_IN = (8.0, 3.6)
SQUARE_IN = (5.2, 5.0)
DPI = 150


def new_figure(
    title: str, size_in: tuple[float, float] = WIDE_IN, rows: int = 1
) -> tuple["Figure", list["Axes"]]:
    """A figure with `rows` panels that share their horizontal axis."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size_in, dpi=DPI, layout="constrained")
    figure.suptitle(literal(title), x=0.015, ha="left", color=INK, fontsize=12, fontweight="bold")
    panels = list(figure.subplots(rows, sharex=True, squeeze=False)[:, 0])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(GREY)
        axes.tick_params(color=GREY, labelcolor=INK, labelsize=9)
        axes.set_axisbelow(True)
    return figure, panels


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def literal(text: str) -> str:
    """Matplotlib would read text between dollar signs as a formula."""
    return text.replace("$", r"\$")


def png(figure: "Figure") -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
