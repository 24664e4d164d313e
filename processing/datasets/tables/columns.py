"""What each column of a table of recordings holds."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from processing.datasets.dataset import DatasetError
from processing.datasets.tables import spellings
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.labels import LabelReading, read_label
from processing.datasets.tables.mapping import FLAG, NO_MAPPING, TableMapping
from processing.datasets.tables.spellings import COLUMNS, SITES, key_of, known

RANKS = {key: rank for rank, key in enumerate(COLUMNS)}
CODED: dict[str, Callable[[str], str | None]] = {
    "site": spellings.site_of,
    "quality": lambda text: spellings.QUALITIES.get(key_of(text)),
    "murmur_grade": spellings.grade_of,
    "age_group": spellings.age_group_of,
}
# Where labels are looked for, in order.
LABEL_COLUMNS = ("label", "murmur", "diagnosis")
# These name the file if no other column does, and otherwise the person.
VAGUE = ("id", "name", "fullname")
FLAGS = {word_key(label): label for label in ("normal", "abnormal", "extra_sound", "extrasystole")}
FLAGS |= {"artifact": "artifact", "artefact": "artifact", "s3": "extra_sound", "s4": "extra_sound"}
BLANK = dict.fromkeys(COLUMNS.values(), "")


@dataclass(frozen=True)
class Columns:
    places: dict[str, int]
    others: dict[str, int]
    label_column: str
    """Empty when there is none."""
    files: list[tuple[int, str]] = field(default_factory=list)
    """Each column of files, with the chest site that its heading gives."""
    site_labels: dict[str, int] = field(default_factory=dict)
    flags: list[tuple[int, str, str]] = field(default_factory=list)
    """Each yes-or-no column, with its heading and the label that yes stands for."""
    mapping: TableMapping = NO_MAPPING

    @property
    def has_labels(self) -> bool:
        return bool(self.label_column or self.flags)

    def values(self, cells: list[str]) -> dict[str, str]:
        """Every meaning, empty where the table has no such column."""
        return BLANK | {meaning: cells[place] for meaning, place in self.places.items()}

    def recordings(self, cells: list[str]) -> list[dict[str, str]]:
        """The `values` of each recording in a row, with its label's cell under `label`."""
        row = self.values(cells)
        row["label"] = row.get(self.label_column, "")
        named = [(cells[place], site) for place, site in self.files if known(cells[place])]
        return [
            row
            | {"file": file, "site": site or row["site"]}
            | ({"label": cells[self.site_labels[site]]} if site in self.site_labels else {})
            for file, site in named
        ] or [row]

    def extra(self, cells: list[str]) -> dict[str, str]:
        return {name: cells[place] for name, place in self.others.items() if known(cells[place])}

    def label(self, text: str) -> str | None:
        """Empty for a cell that gives no label, and None for one that is not understood."""
        if (mapped := self.mapping.word("label", text)) is not None:
            return mapped
        if self.label_column == "murmur" and key_of(text) in spellings.MURMUR_ANSWERS:
            return spellings.MURMUR_ANSWERS[key_of(text)]
        if reading := self.reading(text):
            return reading.label
        return None if text else ""

    def reading(self, text: str) -> LabelReading | None:
        """Under `murmur`, a timing or a grade alone describes one."""
        if (reading := read_label(text)) or self.label_column != "murmur":
            return reading
        reading = read_label(f"{text} murmur")
        return reading if reading and (reading.murmur_timing or reading.murmur_grade) else None

    def word(self, meaning: str, text: str) -> str | None:
        """The same for a column of `CODED`."""
        if (mapped := self.mapping.word(meaning, text)) is not None:
            return mapped
        return known(text) and CODED[meaning](text)


def is_header(cells: list[str], mapping: TableMapping = NO_MAPPING) -> bool:
    kinds = {meaning.partition(":")[0] for meaning in meanings_of(cells, mapping)}
    return "file" in kinds and not kinds.isdisjoint(LABEL_COLUMNS)


def is_file_and_label(cells: list[str], stems: Container[str]) -> bool:
    """Only two columns can do without a header: a third might name people, and be missed."""
    if len(cells) < 2 or any(cells[2:]) or not read_label(cells[1]):
        return False
    return PureWindowsPath(cells[0]).stem in stems


def meanings_of(header: list[str], mapping: TableMapping = NO_MAPPING) -> list[str]:
    """One for each column, or nothing. Where two could mean the same, the more exact name wins."""
    keys = [word_key(name) for name in header]
    found = {
        at: each for at, name in enumerate(header) if (each := mapping.meaning(name)) is not None
    }

    def has(kind: str) -> bool:
        return any(meaning.partition(":")[0] == kind for meaning in found.values())

    def offer(meanings: dict[int, str]) -> None:
        for at, meaning in meanings.items():
            is_taken = has("file") if meaning == "file" else meaning in found.values()
            if at not in found and not is_taken:
                found[at] = meaning

    ranked = sorted(RANKS.keys() & set(keys), key=RANKS.__getitem__)
    offer({keys.index(key): COLUMNS[key] for key in ranked if key not in VAGUE})
    wide = {at: each for at, name in enumerate(header) if (each := _wide_meaning(name))}
    if not has("file") and sum(meaning.startswith("file") for meaning in wide.values()) > 1:
        found = wide | found
    elif sites := [meaning[-2:] for meaning in found.values() if meaning.startswith("file:")]:
        offer({at: each for at, each in wide.items() if each[-2:] in sites})
    offer({keys.index(key): "file" for key in ranked if key in VAGUE})
    offer({keys.index(key): "person" for key in VAGUE if key in keys})
    if not has("label"):
        found = {at: f"{FLAG}:{FLAGS[key]}" for at, key in enumerate(keys) if key in FLAGS} | found
    return [found.get(at, "") for at in range(len(header))]


def _wide_meaning(heading: str) -> str:
    """Of a heading such as `recording_2`, `apex file` or `murmur_AV`."""
    words = re.findall(r"[^\W\d_]+|\d+", heading) if len(heading) < 60 else []
    for cut in range(1, len(words)):
        halves = word_key("".join(words[:cut])), word_key("".join(words[cut:]))
        for name, which in (halves, halves[::-1]):
            kind = None if name in VAGUE else COLUMNS.get(name)
            if kind == "file" and which.isdigit():
                return kind
            # In "file A" and "file B", a letter only counts the files.
            if kind in ("file", "label", "murmur") and len(which) > 1 and which in SITES:
                return f"{kind}:{SITES[which]}"
    return ""


def read_header(header: list[str], mapping: TableMapping = NO_MAPPING) -> Columns:
    meanings = [meaning.partition(":")[::2] for meaning in meanings_of(header, mapping)]
    kinds = {kind for kind, _ in meanings}
    flags = [(at, header[at], label) for at, (kind, label) in enumerate(meanings) if kind == FLAG]
    usable = LABEL_COLUMNS[:2] if flags else LABEL_COLUMNS
    label_column = next((kind for kind in usable if kind in kinds), "")
    places: dict[str, int] = {}
    for at, (kind, which) in enumerate(meanings):
        is_plain = kind and not which and (kind != "murmur" or label_column == kind)
        if is_plain and places.setdefault(kind, at) != at and kind != "file":
            first = header[places[kind]]
            raise DatasetError(f'"{first}" and "{header[at]}" both hold the {kind}. Keep one.')
    keys = [word_key(name) for name in header]
    for place in (places[kind] for kind in ("file", label_column) if kind in places):
        if keys.count(keys[place]) > 1 and mapping.meaning(header[place]) is None:
            raise DatasetError(f'Two columns are named "{header[place]}". Rename or remove one.')
    files = [(at, site) for at, (kind, site) in enumerate(meanings) if kind == "file"]
    by_site = {
        site: at for at, (kind, site) in enumerate(meanings) if kind == label_column and site
    }
    taken = {*places.values(), *by_site.values(), *(at for at, _ in files)}
    others = {name.lower(): at for at, name in enumerate(header) if name and at not in taken}
    return Columns(places, others, label_column, files, by_site, flags, mapping)
