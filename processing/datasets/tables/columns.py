"""What each column of a table of recordings holds."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from pathlib import PureWindowsPath

from processing.datasets.dataset import DatasetError
from processing.datasets.tables import spellings
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.spellings import COLUMNS, key_of, known

RANKS = {key: rank for rank, key in enumerate(COLUMNS)}
CODED: dict[str, Callable[[str], str | None]] = {
    "site": lambda text: spellings.SITES.get(key_of(text)),
    "quality": lambda text: spellings.QUALITIES.get(key_of(text)),
    "murmur_grade": lambda text: spellings.GRADES.get(key_of(text)),
    "age_group": spellings.age_group_of,
}
# Where labels are looked for, in order.
LABEL_COLUMNS = ("label", "murmur", "diagnosis")


@dataclass(frozen=True)
class Columns:
    places: dict[str, int]
    others: dict[str, int]
    label_column: str

    def values(self, cells: list[str]) -> dict[str, str]:
        """Every meaning, empty where the table has no such column."""
        return BLANK | {meaning: cells[place] for meaning, place in self.places.items()}

    def extra(self, cells: list[str]) -> dict[str, str]:
        return {name: cells[place] for name, place in self.others.items() if known(cells[place])}

    def label(self, text: str) -> str | None:
        words = spellings.MURMUR_ANSWERS if self.label_column == "murmur" else spellings.LABELS
        return words.get(key_of(text))


BLANK = dict.fromkeys(COLUMNS.values(), "")


def is_header(cells: list[str]) -> bool:
    meanings = {COLUMNS.get(word_key(cell)) for cell in cells}
    return "file" in meanings and not meanings.isdisjoint(LABEL_COLUMNS)


def is_file_and_label(cells: list[str], stems: Container[str]) -> bool:
    """Only two columns can do without a header: a third might name people, and be missed."""
    if len(cells) < 2 or any(cells[2:]) or key_of(cells[1]) not in spellings.LABELS:
        return False
    return PureWindowsPath(cells[0]).stem in stems


def read_header(header: list[str]) -> Columns:
    """Where two columns could mean the same, the more exact name wins."""
    keys = [word_key(name) for name in header]
    places: dict[str, int] = {}
    for key in sorted(RANKS.keys() & set(keys), key=RANKS.__getitem__):
        places.setdefault(COLUMNS[key], keys.index(key))
    label_column = next(meaning for meaning in LABEL_COLUMNS if meaning in places)
    for place in (places["file"], places[label_column]):
        if keys.count(keys[place]) > 1:
            raise DatasetError(f'Two columns are named "{header[place]}". Rename or remove one.')
    if label_column != "murmur":
        places.pop("murmur", None)
    taken = set(places.values())
    others = {name.lower(): at for at, name in enumerate(header) if name and at not in taken}
    return Columns(places, others, label_column)
