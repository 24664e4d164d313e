"""What reading a data set gives."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from processing.datasets.entry import Entry

FOLDS = 5
# What differs between two reports of the same kind of fault.
PARTICULARS = re.compile(r'^Row \d+ of .*?: |"[^"]*"|either of .*|\d+')


class DatasetError(ValueError):
    """The message names the cause, and can be shown as it is."""


@dataclass(frozen=True)
class Skip:
    file: str
    reason: str


@dataclass(frozen=True)
class ColumnOutline:
    heading: str
    meaning: str
    examples: list[str]


@dataclass(frozen=True)
class ValueOutline:
    meaning: str
    cell: str
    count: int
    word: str | None
    """None if it was not understood."""


@dataclass(frozen=True)
class TableOutline:
    """How a table was read, in the terms of a `TableMapping`."""

    name: str
    columns: list[ColumnOutline]
    values: list[ValueOutline]


@dataclass(frozen=True)
class Dataset:
    layout: str
    """Such as `circor`. Several layouts under one path are joined with `+`."""
    entries: list[Entry]
    skipped: list[Skip]
    """Recordings and rows that were left out."""
    warnings: list[Skip] = field(default_factory=list)
    """Faults that cost no recording, such as a segmentation that could not be read."""
    tables: list[TableOutline] = field(default_factory=list)


class NoLabelsError(DatasetError):
    """There is audio, but nothing that was understood gives it labels."""

    def __init__(self, message: str, dataset: Dataset) -> None:
        super().__init__(message)
        self.dataset = dataset


@dataclass(frozen=True)
class FaultKind:
    reason: str
    """That of the first file."""
    files: list[str]
    other_values: list[str]
    """What the other reasons quote, such as further unknown labels."""


def group_by_kind(skips: Iterable[Skip]) -> list[FaultKind]:
    """The most common first."""
    kinds: dict[str, list[Skip]] = {}
    for skip in skips:
        kinds.setdefault(PARTICULARS.sub("", skip.reason), []).append(skip)
    groups = []
    for same in sorted(kinds.values(), key=len, reverse=True):
        quoted = dict.fromkeys(text for skip in same for text in re.findall('"[^"]*"', skip.reason))
        others = [text for text in quoted if text not in same[0].reason]
        groups.append(FaultKind(same[0].reason, [skip.file for skip in same], others))
    return groups


def fold_of(person: str) -> int:
    """The same on every machine and in every release, so that a person never changes sides."""
    digest = hashlib.sha256(person.encode(errors="replace")).digest()
    return int.from_bytes(digest[:8]) % FOLDS
