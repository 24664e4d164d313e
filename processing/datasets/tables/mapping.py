"""A curator's own account of what a table's columns and values mean."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from processing.datasets.dataset import DatasetError
from processing.datasets.tables import spellings
from processing.datasets.tables.cells import plain_cell, whole_number, word_key
from processing.datasets.tables.encodings import decode_text, read_bytes

MAPPING_FILE = "lubdub-mapping.json"
# What a value can be mapped to, by the meaning of its column. An empty word means "not given".
WORDS = {
    meaning: tuple(dict.fromkeys(words.values()))
    for meaning, words in {
        "label": spellings.LABELS,
        "site": spellings.SITES,
        "age_group": spellings.AGE_GROUPS,
        "quality": spellings.QUALITIES,
        "murmur_grade": spellings.GRADES,
    }.items()
}
FLAG = "flag"
# A wide table has a column for each chest site, or a yes-or-no column for each label.
MEANINGS = (
    *dict.fromkeys(spellings.COLUMNS.values()),
    *(f"{meaning}:{site}" for meaning in ("file", "label", "murmur") for site in WORDS["site"]),
    *(f"{FLAG}:{label}" for label in WORDS["label"]),
)


@dataclass(frozen=True)
class TableMapping:
    """What it leaves out is read as usual."""

    columns: dict[str, str] = field(default_factory=dict)
    """One of `MEANINGS` for each heading, or nothing to keep the column as a note."""
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each meaning in `WORDS`, the word that each cell stands for."""

    def meaning(self, heading: str) -> str | None:
        return self._meanings.get(word_key(heading) or heading)

    def word(self, meaning: str, cell: str) -> str | None:
        return self._words[meaning].get(value_key(cell)) if meaning in self._words else None

    def over(self, columns: dict[str, str]) -> "TableMapping":
        """With these meanings too, for the headings that it does not name."""
        free = {name: meaning for name, meaning in columns.items() if self.meaning(name) is None}
        return TableMapping(free | self.columns, self.values)

    def as_dict(self) -> dict[str, Any]:
        return {"columns": self.columns, "values": self.values}

    @cached_property
    def _meanings(self) -> dict[str, str]:
        return {word_key(name) or name: meaning for name, meaning in self.columns.items()}

    @cached_property
    def _words(self) -> dict[str, dict[str, str]]:
        return {
            meaning: {value_key(cell): word for cell, word in words.items()}
            for meaning, words in self.values.items()
        }


NO_MAPPING = TableMapping()


def value_key(cell: str) -> str:
    """Signs count, since "+" and "-" or 1 and -1 are opposites."""
    whole = whole_number(cell)
    return " ".join(plain_cell(cell).casefold().split()) if whole is None else str(whole)


def parse_mapping(data: object) -> TableMapping:
    """From what `as_dict` gave, or a person wrote. Raises `DatasetError`."""
    if not isinstance(data, dict) or data.keys() - {"columns", "values"}:
        raise DatasetError('A mapping is a JSON object with "columns" and "values".')
    values = data.get("values", {})
    if not isinstance(values, dict) or values.keys() - WORDS.keys():
        raise DatasetError(f'The "values" of a mapping can be for {", ".join(WORDS)}.')
    return TableMapping(
        _checked(data.get("columns", {}), MEANINGS),
        {meaning: _checked(words, WORDS[meaning]) for meaning, words in values.items()},
    )


def read_mapping(path: Path) -> TableMapping:
    try:
        return parse_mapping(json.loads(decode_text(read_bytes(path))[0]))
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, DatasetError) else "It is not valid JSON."
        raise DatasetError(f"{path.name}: {cause}") from error


def _checked(pairs: object, allowed: tuple[str, ...]) -> dict[str, str]:
    if not isinstance(pairs, dict):
        raise DatasetError("Each part of a mapping is a JSON object.")
    for name, word in pairs.items():
        if word not in ("", *allowed):
            raise DatasetError(f'"{name}" cannot be mapped to "{word}". Use {", ".join(allowed)}.')
    return pairs
