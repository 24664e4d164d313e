"""Scoring found S1 and S2 sounds and heart rates against annotations."""

from collections.abc import Sequence

import numpy as np

from processing.datasets.entry import Entry
from processing.results import HeartSound

TOLERANCE_S = 0.06
SOUND_STATES = {"S1": 1, "S2": 3}


def count_hits(entry: Entry, found: Sequence[HeartSound]) -> tuple[int, int, int]:
    """The hits, the found sounds that lie in annotated time, and the reference sounds."""
    spans = _annotated_spans(entry)
    hits = guesses = references = 0
    for kind in SOUND_STATES:
        unmatched = _reference_centres_s(entry, kind)
        references += len(unmatched)
        for sound in found:
            centre_s = (sound.start_s + sound.end_s) / 2
            if sound.kind != kind or not np.any((spans[0] <= centre_s) & (centre_s <= spans[1])):
                continue
            guesses += 1
            nearest_s = min(unmatched, key=lambda at_s: abs(at_s - centre_s), default=np.inf)
            if abs(nearest_s - centre_s) <= TOLERANCE_S:
                hits += 1
                unmatched.remove(nearest_s)
    return hits, guesses, references


def reference_rate_bpm(entry: Entry) -> float | None:
    onsets_s = [span.start_s for span in entry.states if span.state == SOUND_STATES["S1"]]
    onsets_s += [sound.start_s for sound in entry.sounds if sound.kind == "S1"]
    return float(60 / np.median(np.diff(sorted(onsets_s)))) if len(onsets_s) > 1 else None


def _reference_centres_s(entry: Entry, kind: str) -> list[float]:
    spans = [span for span in entry.states if span.state == SOUND_STATES[kind]]
    sounds = [sound for sound in entry.sounds if sound.kind == kind]
    return [(s.start_s + s.end_s) / 2 for s in spans] + [(s.start_s + s.end_s) / 2 for s in sounds]


def _annotated_spans(entry: Entry) -> np.ndarray:
    """Starts and ends. Where only the sounds' times are given, the time between them counts."""
    if entry.states:
        return np.array([(span.start_s, span.end_s) for span in entry.states]).T
    times_s = [at_s for sound in entry.sounds for at_s in (sound.start_s, sound.end_s)]
    return np.array([[min(times_s) - TOLERANCE_S], [max(times_s) + TOLERANCE_S]])
