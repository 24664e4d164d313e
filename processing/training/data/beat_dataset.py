"""The recordings that the beat networks learn from, as the frame network cuts them into beats."""

from collections.abc import Sequence
from dataclasses import dataclass

from processing.arrays import Floats
from processing.datasets.entry import Entry
from processing.inference.feature_columns import MIN_BEATS
from processing.inference.frame_network import Weights
from processing.inference.signal_analysis import analyse_signal
from processing.training.data import training_data

# Coronary disease makes no murmur, and its recordings differ from the rest by their equipment.
SILENT_DIAGNOSES = {"CAD"}


@dataclass(frozen=True)
class Sitter:
    """One recording's used beats."""

    power: Floats
    kind: str
    """`murmur`, a normal `child` or `adult`, or a `patient` who may have a murmur."""
    diastolic: bool
    source: str
    fold: int

    @property
    def is_normal(self) -> bool:
        return self.kind in ("child", "adult")


def sitters_of(entries: Sequence[Entry], weights: Weights) -> list[Sitter]:
    sitters = []
    for entry, sound in training_data.with_sounds(list(filter(_kind, entries)), "Cutting beats"):
        power, kind = analyse_signal(sound, weights).beat_power, _kind(entry)
        if len(power) >= MIN_BEATS:
            diastolic = "diastolic" in entry.murmur_timing
            sitters.append(Sitter(power, kind, diastolic, entry.source, entry.fold))
    return sitters


def _kind(entry: Entry) -> str:
    if entry.quality == "poor":
        return ""
    if training_data.has_murmur(entry):
        return "murmur"
    if entry.label == "normal":
        return "child" if entry.source == "circor" else "adult"
    return (
        "patient" if entry.label == "abnormal" and entry.diagnosis not in SILENT_DIAGNOSES else ""
    )
