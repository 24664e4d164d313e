"""Murmurs and extra sounds mixed into real beats, so that no device means "normal"."""

from functools import cache

import numpy as np

from processing.arrays import Floats, runs
from processing.beats.semi_markov import DIASTOLE, S1, S2, STATES, SYSTOLE
from processing.beats.spectrum import BAND_CENTRES_HZ, RATE_HZ, band_power
from processing.simulation.heart import MURMUR_SHAPES
from processing.simulation.waves import log_uniform
from processing.training.augmentation.crops import Crop, stay_numbers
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
    _lay_murmur(crop, *_murmur_envelope(crop, rng, diastolic), rng, diastolic)


def add_loud_murmur(crop: Crop, rng: np.random.Generator, *, diastolic: bool) -> None:
    """A murmur that fills the bands and may bury S1 and S2, as that of a tight valve does."""
    envelope, _ = _murmur_envelope(crop, rng, diastolic)
    floor = crop.floor_power
    level = np.max(crop.loud_power / floor) * 10 ** rng.uniform(-0.7, 1.2)
    shape = 1 / (1 + (BAND_CENTRES_HZ / rng.uniform(180, 900)) ** rng.uniform(4, 12))
    shape /= 1 + (rng.uniform(20, 160) / BAND_CENTRES_HZ) ** 3
    _mix_in(crop, envelope, floor * level * shape, rng, diastolic)


def add_continuous_murmur(crop: Crop, rng: np.random.Generator) -> None:
    """It swells through systole, peaks near S2 and fades through diastole without ending."""
    least = rng.uniform(0.05, 0.4)
    knots = [S1, rng.uniform(1.7, 3.1), STATES]
    swell = np.interp(crop.states + crop.shares, knots, [least, 1, least]) ** 2
    _lay_murmur(crop, swell, 0.25, rng, diastolic=False)
    crop.diastolic = 1


def add_soft_rumble(crop: Crop, rng: np.random.Generator) -> None:
    """A few decibels over the noise, as most real ones are. It shows only over many beats."""
    envelope, coverage = _murmur_envelope(crop, rng, diastolic=True)
    octaves = np.log2(BAND_CENTRES_HZ / log_uniform(rng, 55, 190))
    shape = np.exp(-((octaves / rng.uniform(0.5, 1.1)) ** 2))
    level = log_uniform(rng, 1.2, 8) / coverage**0.5
    _mix_in(crop, envelope, crop.floor_power * level * shape, rng, diastolic=True)


def add_free_murmur(crop: Crop, rng: np.random.Generator, *, diastolic: bool) -> None:
    """Of no textbook shape: it may be brief, and may start or end inside a heart sound."""
    start = rng.uniform(-0.6, 0.1) if rng.random() < 0.65 else rng.uniform(-0.1, 0.6)
    end = start + rng.uniform(0.4, 1.6) if start > 0 else rng.uniform(0.2, 1.4)
    start, end = (max(start, -0.25), min(end, 1.1)) if diastolic else (start, min(end, 1.4))
    places = (crop.states - (DIASTOLE if diastolic else SYSTOLE) + 1) % STATES + crop.shares - 1
    passed = np.clip((places - start) / (end - start), 0, 1) ** np.exp(rng.normal(0, 0.45))
    envelope = (np.sin(np.pi * passed) * (passed < 1)) ** np.exp(rng.uniform(-1.5, 1))
    coverage = max(envelope[np.abs(places - 0.5) < 0.4].mean(), 0.03)
    _lay_murmur(crop, _uneven(crop, envelope, rng), coverage, rng, diastolic)


def _lay_murmur(
    crop: Crop, envelope: Floats, coverage: float, rng: np.random.Generator, diastolic: bool
) -> None:
    lowest_hz = 50 if diastolic else 70
    octaves = np.log2(BAND_CENTRES_HZ) - rng.uniform(np.log2(lowest_hz), np.log2(380))
    shape = np.exp(-((octaves / rng.uniform(0.4, 1.2)) ** 2))
    floor, loud = crop.floor_power, crop.loud_power
    # From just audible to louder than the heart sounds. A brief murmur needs more to be heard.
    band = int(shape.argmax())
    softest = 2.5 * floor[band] / coverage
    loudest = max(3 * loud[band], 40 * softest)
    level = np.exp(rng.uniform(np.log(softest), np.log(loudest)))
    spectrum = level * shape * (floor / floor[band]) ** rng.uniform(0.3, 1)
    _mix_in(crop, envelope, spectrum, rng, diastolic)


def _mix_in(
    crop: Crop, envelope: Floats, spectrum: Floats, rng: np.random.Generator, diastolic: bool
) -> None:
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
    return np.convolve(_uneven(crop, envelope, rng), SMEAR, "same"), coverage


def _uneven(crop: Crop, envelope: Floats, rng: np.random.Generator) -> Floats:
    stays = stay_numbers(crop.states)
    return envelope * np.exp(rng.normal(0, rng.uniform(0, 0.4), stays[-1] + 1))[stays]


def add_extra_sound(crop: Crop, rng: np.random.Generator) -> None:
    """A third sound soon after S2, or a fourth just before S1."""
    third, gap = rng.random() < 0.55, rng.uniform(3, 6)
    frames = np.arange(len(crop.states))
    envelope = np.zeros(len(frames))
    for first, last in runs(crop.states == DIASTOLE):
        if last - first > gap + 4 and first > 0 and last < len(frames):
            centre = first + gap if third else last - gap + 1
            envelope += np.exp(rng.normal(0, 0.3) - 0.5 * ((frames - centre) / 1.0) ** 2)
    dullness = 1 / (1 + (BAND_CENTRES_HZ / rng.uniform(45, 100)) ** 6)
    spectrum = crop.loud_power * dullness * 10 ** rng.uniform(-0.9, 0.1)
    crop.power += np.outer(envelope, spectrum) * hiss_power(len(frames), rng) ** 0.5
    crop.extra_sound[envelope > 0.25] = 1


@cache
def _hiss() -> Floats:
    power = band_power(np.random.default_rng(0).standard_normal(300 * RATE_HZ))
    return power / power.mean(axis=0)
