"""What reading a data set gives."""

import hashlib
from dataclasses import dataclass, field

from processing.datasets.entry import Entry

FOLDS = 5


class DatasetError(ValueError):
    """The message names the cause, and can be shown as it is."""


@dataclass(frozen=True)
class Skip:
    file: str
    reason: str


@dataclass(frozen=True)
class Dataset:
    layout: str
    """Such as `circor`. Several layouts under one path are joined with `+`."""
    entries: list[Entry]
    skipped: list[Skip]
    """Recordings and rows that were left out."""
    warnings: list[Skip] = field(default_factory=list)
    """Faults that cost no recording, such as a segmentation that could not be read."""


def fold_of(person: str) -> int:
    """The same on every machine and in every release, so that a person never changes sides."""
    digest = hashlib.sha256(person.encode(errors="replace")).digest()
    return int.from_bytes(digest[:8]) % FOLDS
