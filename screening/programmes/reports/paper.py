from screening.recordings.results.report.fonts import can_draw, drawable

BLANK = "_" * 40


def printable(text: str) -> str:
    """A name in a script that the font lacks becomes a line, to be filled in by hand."""
    return drawable(text) if can_draw(text) else BLANK
