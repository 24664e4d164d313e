"""How a table was understood, for a curator to check and correct."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

from processing.datasets.dataset import ColumnOutline, ValueOutline

EXAMPLES = 3
MAX_EXAMPLE_CHARACTERS = 40
# More distinct values than this are free text, which nobody would map one by one.
MAX_VALUES = 40
MAX_VALUE_CHARACTERS = 200
MAX_COLUMNS = 100
ROWS_SAMPLED = 200


def outline_columns(
    header: list[str], meanings: list[str], rows: list[list[str]]
) -> list[ColumnOutline]:
    outlines = []
    for at, heading in enumerate(header[:MAX_COLUMNS]):
        cells = (row[at][:MAX_EXAMPLE_CHARACTERS] for row in rows[:ROWS_SAMPLED] if row[at])
        if heading and len(heading) <= MAX_VALUE_CHARACTERS:
            examples = list(islice(dict.fromkeys(cells), EXAMPLES))
            outlines.append(ColumnOutline(heading, meanings[at], examples))
    return outlines


def outline_values(
    meaning: str, cells: Iterable[str], word_of: Callable[[str], str | None]
) -> list[ValueOutline]:
    """Those that are not understood come first, then the most common."""
    counts = Counter(cell for cell in cells if len(cell) <= MAX_VALUE_CHARACTERS)
    found = [ValueOutline(meaning, cell, n, word_of(cell)) for cell, n in counts.most_common()]
    return sorted(found, key=lambda value: value.word is not None)[:MAX_VALUES]
