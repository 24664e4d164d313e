"""Beats, and which of them are clear enough to use."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from processing.arrays import Floats, Ints, Mask, runs
from processing.beats.frames import Frames
from processing.beats.semi_markov import DIASTOLE, S1, S2, decode_states
from processing.beats.spectrum import FRAME_S
from processing.results import HeartSound, Stretch

# The usual length of each state in seconds, and the spread of its logarithm. They are wide
# enough for 35 to 220 beats a minute and for any rhythm.
USUAL_S = np.array([0.12, 0.17, 0.10, 0.32])
LOG_SPREAD = np.array([0.22, 0.42, 0.25, 0.9])
SHORTEST_FRAMES, LONGEST_FRAMES = 3, 100
# Below these, annotators and the network mostly disagree on where the sounds are.
CLEAR_CONFIDENCE = 0.6
CLEAR_HEART = 0.5


@dataclass(frozen=True)
class Segmentation:
    states: Ints
    bounds: Ints
    """For each beat, the frames at which S1, systole, S2 and diastole start and the beat ends."""
    centres_s: Floats
    """The centre of each beat's S1, finer than a frame."""
    confidence: Floats
    heart: Floats

    @cached_property
    def clear(self) -> Mask:
        return (self.confidence >= CLEAR_CONFIDENCE) & (self.heart >= CLEAR_HEART)

    @cached_property
    def used(self) -> Mask:
        """The clear beats or, for a best guess where there are too few, the clearest."""
        if self.clear.sum() >= 3 or len(self.bounds) == 0:
            return self.clear
        clarity = self.confidence * self.heart
        return clarity >= np.sort(clarity)[-3:][0]

    @property
    def intervals_s(self) -> Floats:
        """From each beat to the next, and NaN where either is not used."""
        used = self.used
        return np.where(used[:-1] & used[1:], np.diff(self.centres_s), np.nan)

    def used_stretches(self, duration_s: float) -> list[Stretch]:
        return [
            stretch(self.bounds[first, 0], self.bounds[last - 1, -1], duration_s)
            for first, last in runs(self.clear)
        ]


def segment(frames: Frames) -> Segmentation:
    states = decode_states(np.log(frames.states + 1e-4), _log_durations())
    changes = np.flatnonzero(np.diff(states, prepend=-1, append=-1))
    # A beat needs its S1, systole and S2. The recording's end may cut its diastole.
    firsts = np.flatnonzero(states[changes[:-3]] == S1)
    bounds = changes[np.minimum(firsts[:, None] + np.arange(5), len(changes) - 1)]
    agreement = frames.states[np.arange(len(states)), states]
    # Diastole is long and easy, so it would hide doubt about the sounds.
    start, end = bounds[:, S1], bounds[:, DIASTOLE]
    near = (np.maximum(start - 2, 0), np.minimum(bounds[:, 1] + 2, len(states)))
    s1 = frames.states[:, S1].astype(np.float64) + 1e-6
    centres = span_means(s1 * np.arange(len(s1)), *near) / span_means(s1, *near)
    return Segmentation(
        states=states,
        bounds=bounds,
        centres_s=centres * FRAME_S,
        confidence=span_means(agreement, start, end),
        heart=span_means(frames.heart, start, end),
    )


def heart_sounds(frames: Frames, states: Ints, duration_s: float) -> list[HeartSound]:
    """Each S1 and S2, except those that the decoder had to invent to get through a noise."""
    sounds = []
    for state, kind in ((S1, "S1"), (S2, "S2")):
        stays = runs(states == state)
        belief = span_means(frames.states[:, state], *stays.T)
        heart = span_means(frames.heart, *stays.T)
        for start_s, end_s in spans_s(stays[(belief > 0.3) & (heart > 0.1)], duration_s):
            sounds.append(HeartSound(kind, start_s, end_s))  # type: ignore[arg-type]
    return sorted(sounds, key=lambda sound: sound.start_s)


def stretch(first: int, last: int, duration_s: float) -> Stretch:
    """The time that frames `first` up to `last` cover."""
    return Stretch(*spans_s(np.array([[first, last]]), duration_s)[0])


def spans_s(spans: Ints, duration_s: float) -> list[list[float]]:
    """The start and end in seconds of each pair of a first frame and the one after the last."""
    return ((spans - 0.5) * FRAME_S).round(3).clip(0, round(duration_s, 3)).tolist()


def span_means(values: Floats, firsts: Ints, lasts: Ints) -> Floats:
    """The mean along the first axis over each span. Spans must not be empty."""
    totals = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, dtype=np.float64, out=totals[1:])
    lengths = (lasts - firsts).reshape(*firsts.shape, *[1] * (values.ndim - 1))
    return (totals[lasts] - totals[firsts]) / lengths


@cache
def _log_durations() -> Floats:
    lengths = np.arange(1, LONGEST_FRAMES + 1)
    deviations = np.log(lengths * FRAME_S / USUAL_S[:, None]) / LOG_SPREAD[:, None]
    return np.where(lengths >= SHORTEST_FRAMES, -0.5 * deviations**2, -np.inf)
