import csv
import io
from collections.abc import Iterable, Sequence

from processing.datasets.tables.cells import safe_cell


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """With the mark that Excel needs to read UTF-8, and no cell that it would run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(safe_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")
