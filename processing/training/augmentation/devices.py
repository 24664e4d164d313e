"""What rooms, hands, phones and codecs do to a recording, applied to band power."""

import numpy as np

from processing.arrays import Floats, moving_mean
from processing.beats.frames import Scene
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import BAND_CENTRES_HZ, BANDS
from processing.simulation.waves import log_uniform
from processing.training.augmentation.crops import Crop, noise_power, stay_numbers
from processing.training.augmentation.murmurs import hiss_power
from processing.training.data.tracks import UNKNOWN, Track


def shift_pitch(crop: Crop, rng: np.random.Generator, spread: float) -> None:
    wanted_hz = BAND_CENTRES_HZ * np.exp(rng.normal(0, spread))
    places = np.interp(wanted_hz, BAND_CENTRES_HZ, np.arange(BANDS))
    crop.power = crop.power[:, np.rint(places).astype(int)]


def mask_bands(crop: Crop, rng: np.random.Generator) -> None:
    """Sink the highs, or a phone's weak lows, under the device's own noise."""
    if rng.random() < 0.55:
        ratio = BAND_CENTRES_HZ / rng.uniform(170, 550)
    else:
        ratio = rng.uniform(35, 130) / BAND_CENTRES_HZ
    masking = np.minimum(ratio ** rng.uniform(5, 18), 1e6)
    heard_before = {state: _excess(crop, state) for state in (SYSTOLE, DIASTOLE)}
    crop.power += crop.floor_power * masking * hiss_power(len(crop.power), rng)
    if masking[1] > 0.5:  # Gallops lie in the lowest bands.
        crop.extra_sound[crop.extra_sound > 0] = UNKNOWN
    # A murmur that has sunk too can no longer teach anything.
    if crop.systolic == 1 and _sunk(heard_before[SYSTOLE], masking):
        crop.systolic = UNKNOWN
    if crop.diastolic == 1 and _sunk(heard_before[DIASTOLE], masking):
        crop.diastolic = UNKNOWN


def brighten(crop: Crop, rng: np.random.Generator) -> None:
    """Carry S1 and S2 into the high bands, as a device with little noise of its own does."""
    floor = crop.floor_power
    thuds = (crop.power[:, 1:9] / floor[1:9]).mean(axis=1)
    thuds = np.minimum(thuds / (np.sort(thuds)[int(0.95 * len(thuds))] + 1e-12), 2)
    thuds = thuds ** rng.uniform(1, 2) * ((crop.states != SYSTOLE) & (crop.states != DIASTOLE))
    gains = 10 ** np.linspace(rng.uniform(1, 3.3), rng.uniform(0, 2.8), BANDS)
    crop.power += np.outer(thuds, floor * gains) * hiss_power(len(thuds), rng)


def rebalance_sounds(crop: Crop, rng: np.random.Generator) -> None:
    """Soften S1 or S2, as another spot on the chest or a microphone with no bass does."""
    inside = np.convolve(crop.states == rng.choice([S1, S2]), [0.25, 0.5, 0.25], "same")
    gains = 10 ** -np.outer(inside, rng.uniform(0.2, 1.2) + _ripple(rng, 0.2))
    crop.power = np.maximum(crop.power * gains, np.minimum(crop.power, 2 * crop.floor_power))


def vary_beats(crop: Crop, rng: np.random.Generator) -> None:
    """Make each S1 and S2 louder or softer than the last, as an uneven rhythm does."""
    stays = stay_numbers(crop.states)
    sounds = (crop.states == S1) | (crop.states == S2)
    levels = rng.normal(0, rng.uniform(0.1, 0.45), stays[-1] + 1)[stays] * sounds
    gains = 10 ** np.convolve(levels, [0.25, 0.5, 0.25], "same")[:, None].astype(np.float32)
    crop.power = np.maximum(crop.power * gains, np.minimum(crop.power, 2 * crop.floor_power))


def add_hiss(crop: Crop, rng: np.random.Generator) -> None:
    # Kept faint over a murmur, which must stay audible to deserve its label.
    loudest = 0 if crop.systolic == 1 or crop.diastolic == 1 else 0.8
    level = 10 ** (rng.uniform(-0.8, loudest) + _ripple(rng, 0.3))
    crop.power += crop.floor_power * level * hiss_power(len(crop.power), rng)


def add_background(crop: Crop, noise: Track, rng: np.random.Generator) -> None:
    power = noise_power(noise, len(crop.power), rng)
    level = crop.floor_power * 10 ** (rng.uniform(-0.8, 0.5) + _ripple(rng, 0.3))
    crop.power += power / (power.mean(axis=0) + 1e-12) * level


def add_breathing(crop: Crop, rng: np.random.Generator) -> None:
    """Swells of noise that, unlike a murmur, keep no time with the beat."""
    frames = len(crop.power)
    cycles = np.arange(frames) / rng.uniform(45, 220) + rng.random()
    swell = np.maximum(np.sin(2 * np.pi * cycles) - rng.uniform(0, 0.7), 0) ** 2
    shape = np.exp(-(np.log2(BAND_CENTRES_HZ / rng.uniform(150, 550)) ** 2))
    spectrum = crop.floor_power * shape * 10 ** rng.uniform(0.3, 1.8)
    crop.power += np.outer(swell, spectrum) * hiss_power(frames, rng)


def interrupt(crop: Crop, noise: Track, rng: np.random.Generator) -> None:
    """Bury part of the crop under a noise, or under digital silence."""
    frames = len(crop.power)
    length = int(rng.uniform(0.15, 0.5) * frames)
    start = rng.choice([0, frames - length, int(rng.integers(frames - length))])
    part = slice(start, start + length)
    if rng.random() < 0.2:
        crop.power[part], crop.scenes[part] = 0, Scene.NOTHING
    else:
        power = noise_power(noise, length, rng)
        power *= crop.floor_power / (np.median(power, axis=0) + 1e-12)
        crop.power[part] = 0.05 * crop.power[part] + power * 10 ** rng.uniform(0, 1.5)
        crop.scenes[part] = noise.scene
    crop.states[part], crop.extra_sound[part] = UNKNOWN, 0


def reverberate(crop: Crop, rng: np.random.Generator) -> None:
    """The ringing of a resonant microphone, or the smear of a codec."""
    frames, decay = len(crop.power), rng.uniform(0.15, 0.5)
    tail = np.zeros_like(crop.power)
    for lag in range(1, 5):
        tail[lag:] += crop.power[:-lag] * decay**lag
    crop.power += rng.uniform(0.05, 0.5) * tail * hiss_power(frames, rng)


def control_gain(crop: Crop, rng: np.random.Generator) -> None:
    """Turn the loud moments down and the quiet ones up."""
    loudness = moving_mean(crop.power.sum(axis=1), 2 * int(log_uniform(rng, 1, 25)) + 1)
    loudness = np.roll(loudness / (loudness.mean() + 1e-20), rng.integers(3)) + 10 ** rng.uniform(
        -3, -1.5
    )
    crop.power *= (loudness ** -rng.uniform(0.15, 0.85))[:, None]


def gate_noise(crop: Crop, rng: np.random.Generator) -> None:
    """Turn the quiet moments down, as a noise suppressor does."""
    loudness = (crop.power / crop.floor_power).mean(axis=1)
    crop.power *= np.minimum(loudness / rng.uniform(2, 4), 1)[:, None] ** rng.uniform(1, 4)


def change_contrast(crop: Crop, rng: np.random.Generator) -> None:
    """A better or a worse seal against the skin, or a noise suppressor."""
    floor = crop.floor_power
    ratio = crop.power / floor
    power = np.float32(np.exp(rng.normal(0.1, 0.25)))
    # Only what stands out is changed: the floor keeps its grain.
    crop.power = floor * ratio * np.minimum(1 + ratio / 4, 1e6) ** (power - 1)


def lower_noise_floor(crop: Crop, rng: np.random.Generator) -> None:
    """A silent room or a studio's clean-up: the sounds die away into a very faint floor."""
    quiet = (crop.states == DIASTOLE) & (crop.diastolic != 1)
    quiet |= (crop.states == SYSTOLE) & (crop.systolic == 0)
    quiet &= np.convolve(crop.extra_sound != 0, np.ones(3), "same") == 0
    fade = np.hanning(2 * rng.integers(2, 6) + 1)
    depths = np.linspace(rng.uniform(1.5, 4), rng.uniform(0, 3.5), BANDS) + _ripple(rng, 0.3)
    lowered = np.outer(np.convolve(quiet, fade / fade.sum(), "same") ** rng.uniform(1, 2), depths)
    residue = crop.floor_power * 10 ** (rng.uniform(-0.5, 1) - depths)
    crop.power = crop.power * 10**-lowered + residue * (rng.random() < 0.35)


def _excess(crop: Crop, state: int) -> Floats:
    """Each band's mean power in the middle of a state, over its floor."""
    middle = (crop.states == state) & (np.abs(crop.shares - 0.5) < 0.4)
    return crop.power[middle].sum(axis=0) / max(middle.sum(), 1) / crop.floor_power


def _sunk(excess: Floats, masking: Floats) -> bool:
    strongest = np.argsort(excess)[-6:]
    return bool(masking[strongest].min() > 0.5 and np.max(excess / (1 + masking)) < 6)


def _ripple(rng: np.random.Generator, spread: float) -> Floats:
    return np.interp(np.linspace(0, 3, BANDS), range(4), rng.normal(0, spread, 4))
