"""The tables of heart states and heart sounds that lie beside a table of recordings."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import itemgetter
from pathlib import Path
from typing import TypeVar

from processing.datasets.dataset import DatasetError
from processing.datasets.entry import StateSpan
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import number, plain_cell, word_key
from processing.datasets.tables.table_files import read_table
from processing.results import HeartSound

Mark = TypeVar("Mark")

STATE_COLUMNS = ("file", "start_s", "end_s", "state")
SOUND_COLUMNS = ("file", "sound", "at_s")
INVALID = "This segmentation is not valid. The recording is kept without it."
STATES = {1: "s1", 2: "systole", 3: "s2", 4: "diastole"}


def state_span(start: str, end: str, state: str) -> StateSpan:
    """Raises `ValueError`."""
    start_s, end_s, code = number(start), number(end), number(state)
    if not (0 <= start_s <= end_s < math.inf and code in STATES):
        raise ValueError("not a span of a heart state")
    return StateSpan(start_s, end_s, int(code))


def heart_sound(kind: str, at: str) -> HeartSound:
    """Raises `ValueError`."""
    at_s, key = number(at), word_key(kind)
    if not (0 <= at_s < math.inf and key in ("s1", "s2")):
        raise ValueError("not the time of a heart sound")
    return HeartSound("S1" if key == "s1" else "S2", at_s, at_s)


def read_marks(
    survey: Survey, path: Path, columns: Sequence[str], parse: Callable[..., Mark]
) -> dict[str, list[Mark]]:
    """Marks by the first of the `columns`. `parse` is given the cells of the others."""
    try:
        table = read_table(path, *columns)
    except DatasetError as error:
        survey.warn(path, f"{error} Its marks are left out.")
        return {}
    keys = [word_key(name) for name in table.header]
    pick = itemgetter(*(keys.index(word_key(name)) for name in columns))
    marks: dict[str, list[Mark]] = defaultdict(list)
    bad_rows = []
    for row_number, row in table.rows:
        try:
            file, *cells = pick(row)
            marks[file].append(parse(*cells))
        except (IndexError, ValueError):
            if any(map(plain_cell, row)):
                bad_rows.append(row_number)
    if bad_rows:
        survey.warn(path, f"Rows that cannot be read: {len(bad_rows)}, from row {bad_rows[0]}.")
    tidy: dict[str, list[Mark]] = defaultdict(list)
    for file, found in marks.items():
        tidy[plain_cell(file)] += found
    return tidy
