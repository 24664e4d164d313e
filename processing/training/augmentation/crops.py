"""Six-second pieces of a track, moved to another heart rate and rhythm."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.frames import Scene
from processing.beats.semi_markov import DIASTOLE, STATES
from processing.training.data.tracks import STEP_S, STEPS_A_FRAME, UNKNOWN, Track

CROP_FRAMES = 300
SLOWEST_BEAT_S, FASTEST_BEAT_S = 1.8, 0.27
SHORTEST_DIASTOLE_S = 0.07
# How S1, systole, S2, diastole and unannotated time scale with the beat's length.
STRETCH_POWERS = np.array([0.25, 0.7, 0.2, 1.5, 0.7])


@dataclass
class Crop:
    """One training example. Augmentations change it in place."""

    power: Floats
    states: Ints
    shares: Floats
    """How much of its state's stay has passed at each frame."""
    scenes: Ints
    extra_sound: Floats
    systolic: int
    diastolic: int
    person: str

    @property
    def loud_power(self) -> Floats:
        """Each band's power in the loud frames, which for a heart are S1 and S2."""
        return self._quantile(0.93)

    @property
    def floor_power(self) -> Floats:
        return self._quantile(0.35) + 1e-12

    def _quantile(self, share: float) -> Floats:
        """Of every third frame: sorting them all took a fifth of the time to make a batch."""
        ordered = np.sort(self.power[::3], axis=0)
        return ordered[int(share * len(ordered))]


def cut(track: Track, rng: np.random.Generator, rhythms: Floats | None = None) -> Crop:
    """`rhythms` holds runs of real beat intervals, one a row."""
    steps = _steps(track, rng, rhythms)
    labelled = track.murmur != UNKNOWN and track.source != "physionet-c"
    marks = track.extra_sound
    states = track.states[steps].astype(np.intp)
    heart = track.scene == Scene.HEART
    return Crop(
        power=(track.distorted if rng.random() < 0.12 else track.power)[steps],
        states=states,
        shares=track.phases[steps] % 1,
        scenes=np.where(heart & (states == UNKNOWN), UNKNOWN, track.scene),
        extra_sound=np.zeros(len(steps), dtype=np.float32) if marks is None else marks[steps],
        systolic=track.murmur,
        diastolic=int(track.diastolic) if labelled else UNKNOWN,
        person=track.person,
    )


def noise_power(track: Track, frames: int, rng: np.random.Generator) -> Floats:
    """Band power of a piece of a track, looped to length and played at another speed."""
    steps = np.arange(frames) * STEPS_A_FRAME * np.exp(rng.normal(0, 0.2))
    return track.power[(steps.astype(int) + rng.integers(len(track.power))) % len(track.power)]


def stay_numbers(states: Ints) -> Ints:
    """For each frame, a count that rises by one at each change of state and equals it modulo 4."""
    known = np.where(states == UNKNOWN, DIASTOLE, states)
    return np.cumsum(np.diff(known, prepend=0) % STATES)


def _steps(track: Track, rng: np.random.Generator, rhythms: Floats | None) -> Ints:
    stretches = _stretches(track, rng, rhythms)
    elapsed = np.cumsum(stretches) / STEPS_A_FRAME
    frames = min(CROP_FRAMES, int(elapsed[-1]))
    annotated = np.flatnonzero(track.states != UNKNOWN)
    anywhere = len(annotated) == 0 or rng.random() < 0.15
    middle = rng.uniform(0, elapsed[-1]) if anywhere else elapsed[rng.choice(annotated)]
    start = np.clip(middle - frames / 2, 0, elapsed[-1] - frames)
    steps = np.searchsorted(elapsed, start + np.arange(frames))
    # Slowed noise is smooth, which would give diastole away. Shuffling keeps its grain.
    shares = track.phases[steps] % 1
    slowed = (stretches[steps] > 1.5) & (np.abs(shares - 0.5) < 0.35)
    slowed &= track.states[steps] == DIASTOLE
    return np.clip(steps + slowed * rng.integers(-4, 5, frames), 0, len(elapsed) - 1)


def _stretches(track: Track, rng: np.random.Generator, rhythms: Floats | None) -> Floats:
    """How much longer each step of the track lasts in the crop."""
    overall = np.exp(rng.normal(0, 0.1 if track.scene == Scene.HEART else 0.25))
    if track.scene != Scene.HEART or track.simulated or rng.random() < 0.3:
        return np.full(len(track.states), overall)
    if rhythms is not None and np.any(track.states == DIASTOLE) and rng.random() < 0.35:
        return overall * _in_rhythm(track, rhythms[rng.integers(len(rhythms))])
    beat_s = np.clip(np.exp(rng.normal(np.log(0.72), 0.42)), FASTEST_BEAT_S, SLOWEST_BEAT_S)
    ratio = np.clip(beat_s / track.beat_s, 0.55, 2.1)
    stretches = (overall * ratio**STRETCH_POWERS)[track.states]
    if rng.random() < 0.1:
        stays = track.phases.astype(int)
        spread = rng.normal(0, 0.45, stays.max() + 1)
        stretches *= np.where(track.states == DIASTOLE, np.exp(spread)[stays], 1)
    return stretches


def _in_rhythm(track: Track, intervals_s: Floats) -> Floats:
    """Stretches that give the track's beats these lengths. Diastole takes up the differences."""
    ratio = np.clip(np.median(intervals_s) / track.beat_s, 0.55, 2.1)
    stretches = (ratio**STRETCH_POWERS)[track.states]
    diastole = track.states == DIASTOLE
    _, beats, steps = np.unique(
        track.phases[diastole].astype(int), return_inverse=True, return_counts=True
    )
    rest_s = stretches[~diastole & (track.states != UNKNOWN)].sum() * STEP_S / len(steps)
    wanted_s = np.maximum(np.resize(intervals_s, len(steps)) - rest_s, SHORTEST_DIASTOLE_S)
    stretches[diastole] = np.minimum(wanted_s / (steps * STEP_S), 5)[beats]
    return stretches
