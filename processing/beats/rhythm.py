"""Heart rate, regularity and early beats."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from processing.arrays import Floats, Ints, median
from processing.beats.segmentation import Segmentation
from processing.results import Rhythm
from processing.vocabulary import AgeGroup

# Breathing speeds and slows a young heart by up to about this much from beat to beat.
REGULAR_VARIATION = 0.12
EARLY_SHARE = 0.8
PAUSE_RATIO = 1.3
# Wider than the usual resting ranges, so that nerves or fitness alone earn no note.
USUAL_BPM: dict[str | None, tuple[int, int]] = {
    AgeGroup.NEONATE: (90, 190),
    AgeGroup.INFANT: (85, 175),
    AgeGroup.CHILD: (60, 140),
    AgeGroup.ADOLESCENT: (50, 115),
    AgeGroup.ADULT: (50, 105),
    None: (50, 175),
}


@dataclass(frozen=True)
class BeatTiming:
    intervals_s: Floats
    rate_bpm: float | None
    rhythm: Rhythm | None
    early_beats: Ints


def beat_timing(beats: Segmentation) -> BeatTiming:
    intervals_s = known_intervals_s(beats)
    return BeatTiming(intervals_s, heart_rate_bpm(beats), rhythm(beats), early_beats(beats))


def known_intervals_s(beats: Segmentation) -> Floats:
    intervals_s = beats.intervals_s
    known = intervals_s[np.isfinite(intervals_s)]
    return known if len(known) else np.diff(beats.centres_s)


def heart_rate_bpm(beats: Segmentation) -> float | None:
    """From the middle two fifths of the intervals, with the clearest beats counting most."""
    intervals_s = np.diff(beats.centres_s)
    if len(intervals_s) == 0:
        return None
    clarity = beats.confidence * beats.heart
    order = intervals_s.argsort()
    weights = np.minimum(clarity[:-1], clarity[1:])[order] ** 8 + 1e-12
    ranks = (np.cumsum(weights) - weights / 2) / weights.sum()
    return float(60 / np.interp(np.linspace(0.3, 0.7, 9), ranks, intervals_s[order]).mean())


def rhythm(beats: Segmentation) -> Rhythm | None:
    changes_s = np.abs(np.diff(beats.intervals_s))
    changes_s = changes_s[np.isfinite(changes_s)]
    if len(changes_s) == 0:
        return None
    variation = float(changes_s.mean() / median(known_intervals_s(beats)))
    return Rhythm(variation <= REGULAR_VARIATION, round(variation, 3))


def early_beats(beats: Segmentation) -> Ints:
    """The beats that come well before their time and are followed by a pause."""
    intervals_s = beats.intervals_s
    if len(intervals_s) < 2:
        return np.zeros(0, dtype=np.intp)
    usual_s = median(known_intervals_s(beats))
    before, after = intervals_s[:-1], intervals_s[1:]
    # A beat that the segmenter made up splits one interval into two short ones.
    paused = (after > PAUSE_RATIO * before) & (after > 0.95 * usual_s)
    return np.flatnonzero((before < EARLY_SHARE * usual_s) & paused) + 1


def rate_note(rate_bpm: float, age_group: str | None) -> Literal["fast", "slow"] | None:
    slowest, fastest = USUAL_BPM.get(age_group, USUAL_BPM[None])
    if rate_bpm > fastest:
        return "fast"
    return "slow" if rate_bpm < slowest else None
