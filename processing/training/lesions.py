"""Murmurs and extra sounds mixed into real beats, so that no device means "normal"."""

from functools import cache

import numpy as np

from processing.arrays import Floats, runs
from processing.decoding.semi_markov import DIASTOLE, S1, S2, STATES, SYSTOLE
from processing.simulation.heart import MURMUR_SHAPES
from processing.spectrum import BAND_CENTRES_HZ, RATE_HZ, band_power
from processing.training.crops import Crop, stay_numbers
from processing.training.tracks import UNKNOWN, Track
from processing.vocabulary import MurmurTiming

SYSTOLIC_SHAPES = [
    shape for timing, shape in MURMUR_SHAPES.items() if timing != MurmurTiming.DIASTOLIC
]
DIASTOLIC_SHAPES = [
    MURMUR_SHAPES[MurmurTiming.DIASTOLIC],
    ([0, 0.15, 0.3, 0.45, 1], [1, 1, 0.5, 0, 0]),  # A brief leak just after S2.
    ([0, 0.15, 0.35, 0.7, 1], [0, 0.2, 1, 0.5, 0.9]),  # The rumble of a narrow valve.
    ([0, 0.5, 0.8, 1], [0, 0, 0.7, 1]),  # The same, heard only as the atria contract.
]
# A window of 50 ms smears each frame into its neighbours.
SMEAR = np.array([0.12, 0.76, 0.12])


def hiss_power(frames: int, rng: np.random.Generator) -> Floats:
    """The band power of white noise, with a mean of 1."""
    start = rng.integers(len(_hiss()) - frames)
    return _hiss()[start : start + frames]


def add_murmur(crop: Crop, rng: np.random.Generator, *, diastolic: bool) -> None:
    envelope, coverage = _murmur_envelope(crop, rng, diastolic)
    octaves = np.log2(BAND_CENTRES_HZ) - rng.uniform(np.log2(70), np.log2(380))
    shape = np.exp(-((octaves / rng.uniform(0.4, 1.2)) ** 2))
    floor, loud = crop.floor_power, crop.loud_power
    # From just audible to louder than the heart sounds. A brief murmur needs more to be heard.
    band = int(shape.argmax())
    softest = 2.5 * floor[band] / coverage
    loudest = max(3 * loud[band], 40 * softest)
    level = np.exp(rng.uniform(np.log(softest), np.log(loudest)))
    spectrum = level * shape * (floor / floor[band]) ** rng.uniform(0.3, 1)
    crop.power += np.outer(envelope, spectrum) * hiss_power(len(envelope), rng)
    if diastolic:
        crop.diastolic = 1
    else:
        crop.systolic = 1


def _murmur_envelope(crop: Crop, rng: np.random.Generator, diastolic: bool) -> tuple[Floats, float]:
    """Power over time, and the share of its phase of the beat that the murmur fills."""
    shapes = DIASTOLIC_SHAPES if diastolic else SYSTOLIC_SHAPES
    shares, levels = shapes[rng.integers(len(shapes))]
    swell = np.interp(crop.shares ** rng.uniform(0.7, 1.4), shares, levels) ** rng.uniform(1.5, 3)
    before, during, after = (S2, DIASTOLE, S1) if diastolic else (S1, SYSTOLE, S2)
    inside = crop.states == during
    envelope = swell * inside
    coverage = max(np.sum(envelope) / max(inside.sum(), 1), 0.1)
    envelope += levels[0] ** 2 * (crop.states == before) * (crop.shares > rng.uniform(0.3, 0.7))
    envelope += levels[-1] ** 2 * (crop.states == after) * (crop.shares < rng.uniform(0.2, 0.6))
    stays = stay_numbers(crop.states)
    envelope *= np.exp(rng.normal(0, rng.uniform(0, 0.4), stays[-1] + 1))[stays]
    return np.convolve(envelope, SMEAR, "same"), coverage


def graft_murmur(crop: Crop, donor: Track, rng: np.random.Generator) -> None:
    """Lay a real murmur's beats over the crop's, state for state."""
    annotated = runs(donor.states != UNKNOWN)
    first, last = annotated[np.diff(annotated).argmax()]
    stays = stay_numbers(donor.states[first:last].astype(np.intp))
    beats = stays[-1] // STATES - 1
    if beats < 2:
        return
    wanted = (stay_numbers(crop.states) + STATES * rng.integers(beats)) % (STATES * beats) + STATES
    steps = first + np.searchsorted(stays + donor.phases[first:last] % 1, wanted + crop.shares)
    power = donor.power[np.minimum(steps, last - 1)]
    # The donor takes on the host's frequency response, and sits above the host's floor.
    power *= crop.floor_power / (np.sort(power, axis=0)[int(0.35 * len(power))] + 1e-12)
    power *= 10 ** rng.uniform(0.3, 1.2)
    known = crop.states != UNKNOWN
    crop.power *= np.where(known, 1, 10**0.7)[:, None]
    crop.power += power * known[:, None]
    crop.systolic = 1


def add_extra_sound(crop: Crop, rng: np.random.Generator) -> None:
    """A third sound soon after S2, or a fourth just before S1."""
    third, gap = rng.random() < 0.6, rng.uniform(2, 5)
    frames = np.arange(len(crop.states))
    envelope = np.zeros(len(frames))
    for first, last in runs(crop.states == DIASTOLE):
        if last - first > gap + 4 and first > 0 and last < len(frames):
            centre = first + gap if third else last - gap / 2 - 1
            envelope += np.exp(rng.normal(0, 0.3) - 0.5 * ((frames - centre) / 0.85) ** 2)
    dullness = 1 / (1 + (BAND_CENTRES_HZ / rng.uniform(60, 300)) ** 4)
    spectrum = crop.loud_power * dullness * 10 ** rng.uniform(-0.7, 0.3)
    crop.power += np.outer(envelope, spectrum) * hiss_power(len(frames), rng) ** 0.5
    crop.extra_sound[envelope > 0.25] = 1


@cache
def _hiss() -> Floats:
    power = band_power(np.random.default_rng(0).standard_normal(300 * RATE_HZ))
    return power / power.mean(axis=0)
