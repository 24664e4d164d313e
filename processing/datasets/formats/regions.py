"""Stretches of a recording that someone has named, as labelling tools keep them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from processing.datasets.entry import StateSpan
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.labels import read_label
from processing.results import HeartSound

STATE_NAMES = {
    1: ("s1", "lub", "firstheartsound"),
    2: ("systole", "sys", "systolic"),
    3: ("s2", "dub", "secondheartsound"),
    4: ("diastole", "dia", "diastolic"),
}
STATE_CODES = {name: code for code, names in STATE_NAMES.items() for name in names}


@dataclass(frozen=True, order=True)
class Region:
    start_s: float
    end_s: float
    text: str

    def __post_init__(self) -> None:
        if not 0 <= self.start_s <= self.end_s < math.inf:
            raise ValueError("not a stretch of time")

    @property
    def state(self) -> int | None:
        return STATE_CODES.get(word_key(self.text))


def states_in(regions: Iterable[Region]) -> list[StateSpan]:
    return [
        StateSpan(region.start_s, region.end_s, region.state)
        for region in sorted(regions)
        if region.state and region.start_s < region.end_s
    ]


def sounds_in(regions: Iterable[Region]) -> list[HeartSound]:
    """S1 and S2 where they are marked with a point."""
    return [
        HeartSound("S1" if region.state == 1 else "S2", region.start_s, region.end_s)
        for region in sorted(regions)
        if region.state in (1, 3) and region.start_s == region.end_s
    ]


def label_text(regions: Sequence[Region], choices: Sequence[str] = ()) -> str:
    """What the regions, and the `choices` made for the whole recording, say of it.

    A normal stretch does not cancel a murmur elsewhere, nor a noisy one spoil the rest.
    """
    named = {region.text: read_label(region.text) for region in regions if region.text}
    for region in regions:
        if region.state:
            named.pop(region.text, None)
    labels = {text: reading.label if reading else None for text, reading in named.items()}
    found = [text for text, label in labels.items() if label not in ("normal", "artifact")]
    if choices:
        found = [*choices, *(text for text in found if labels[text])]
    if not found:
        found = [text for text, label in labels.items() if label == "normal"]
    if not found and not any(region.state for region in regions):
        found = list(labels)
    return " + ".join(dict.fromkeys(found))
