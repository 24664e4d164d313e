"""One recording of a data set, whatever layout it was published in."""

from dataclasses import dataclass, field
from pathlib import Path

from processing.results import HeartSound


@dataclass(frozen=True, slots=True)
class StateSpan:
    start_s: float
    end_s: float
    state: int
    """1 S1, 2 systole, 3 S2, 4 diastole."""


@dataclass(frozen=True)
class Entry:
    """Text fields hold the corpus manifest's spellings, and are empty when not known."""

    path: Path
    name: str
    """The path within the data set."""
    source: str
    person: str
    label: str
    """Empty only if unlabelled audio was asked for."""
    fold: int
    """0 to 4, the same for all of one person's recordings."""
    quality: str = ""
    diagnosis: str = ""
    site: str = ""
    age_group: str = ""
    murmur_timing: str = ""
    murmur_grade: str = ""
    licence: str = ""
    credit: str = ""
    states: tuple[StateSpan, ...] = ()
    sounds: tuple[HeartSound, ...] = ()
    """S1 and S2 where a set gives only their times: start and end are then equal."""
    extra: dict[str, str] = field(default_factory=dict)
    """Further published columns, by lower-case name."""
    person_is_given: bool = field(default=True, compare=False, repr=False)
    """False where nothing says whose it is, so that the file stands for a person."""
