"""Murmurs and extra sounds as waves at 2,000 Hz, to lay over any heart whose beats are known.

Timings and pitches span the textbooks' ranges and those of teaching recordings. `beats` has one
row a beat: the start and end of S1, the start and end of S2, and the next S1's start, in seconds.
"""

from collections.abc import Callable

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import RATE_HZ
from processing.simulation.waves import add_at, band_noise, burst, log_uniform
from processing.vocabulary import MurmurTiming

S1_START, S1_END, S2_START, S2_END, BEAT_END = range(5)
Sounds = Callable[[np.random.Generator, Floats, int], Floats]


def systolic_murmur(
    rng: np.random.Generator, beats: Floats, length: int, timing: MurmurTiming
) -> Floats:
    """An ejection murmur is a diamond that ends before S2. A leak runs level into S2."""
    start_s, end_s = beats[:, S1_END] - 0.02, beats[:, S2_START] + 0.02
    if timing == MurmurTiming.MID_SYSTOLIC:
        shares = [rng.uniform(0, 0.2), rng.uniform(0.35, 0.6), rng.uniform(0.75, 0.97)]
        levels = [0.0, 1, 0]
    elif timing == MurmurTiming.EARLY_SYSTOLIC:
        shares, levels = [0, rng.uniform(0.05, 0.25), rng.uniform(0.5, 0.75)], [0.8, 1, 0]
    elif timing == MurmurTiming.LATE_SYSTOLIC:
        onset = rng.uniform(0.35, 0.6)
        shares, levels = [onset, onset + rng.uniform(0.03, 0.3), 1], [0, 0.8, rng.uniform(0.6, 1)]
    else:
        shares, levels = [0, 0.5, 1], [rng.uniform(0.7, 1.1), 1, rng.uniform(0.7, 1.1)]
    times_s = start_s[:, None] + np.outer(end_s - start_s, shares)
    low_hz = log_uniform(rng, 50, 250)
    return _turbulence(rng, times_s, levels, length, low_hz, low_hz * rng.uniform(1.6, 4))


def early_diastolic_murmur(rng: np.random.Generator, beats: Floats, length: int) -> Floats:
    """The high, blowing decrescendo of a leaking aortic or pulmonary valve."""
    start_s = (beats[:, S2_START] + beats[:, S2_END]) / 2
    lasts_s = np.minimum(rng.uniform(0.2, 0.7), beats[:, BEAT_END] - start_s)
    times_s = start_s[:, None] + np.outer(lasts_s, [0, rng.uniform(0.05, 0.2), 0.55, 1])
    levels = [rng.uniform(0.5, 1), 1, rng.uniform(0.3, 0.7), rng.uniform(0, 0.15)]
    low_hz = log_uniform(rng, 80, 300)
    return _turbulence(rng, times_s, levels, length, low_hz, low_hz * rng.uniform(1.8, 3.5))


def rumble(rng: np.random.Generator, beats: Floats, length: int, opens_s: float) -> Floats:
    """The low murmur of a narrow mitral valve, which opens `opens_s` after S2 starts.

    It fades as the ventricle fills, and swells again if the atria contract.
    """
    start_s = np.minimum(beats[:, S2_START] + opens_s + 0.02, beats[:, BEAT_END] - 0.05)
    shares = [0, rng.uniform(0.05, 0.3), rng.uniform(0.5, 0.7), 0.93, 1]
    times_s = start_s[:, None] + np.outer(beats[:, BEAT_END] + 0.03 - start_s, shares)
    filling, middle, atrial = (
        (1, rng.uniform(0.2, 0.9), rng.uniform(0.7, 1.8)),
        (1, rng.uniform(0.4, 1), 0),
        (rng.uniform(0, 0.3), rng.uniform(0.1, 0.4), 1),
    )[rng.choice(3, p=[0.55, 0.3, 0.15])]
    levels = [0, filling, middle, atrial, atrial]
    low_hz = log_uniform(rng, 30, 90)
    return _turbulence(rng, times_s, levels, length, low_hz, low_hz * rng.uniform(2, 3.5))


def continuous_murmur(rng: np.random.Generator, beats: Floats, length: int) -> Floats:
    """Through S2 without a pause. That of an open duct peaks at S2, a venous hum just after."""
    peak_s = beats[:, S2_START] + rng.uniform(-0.06, 0.1)
    fading_s = (peak_s + beats[:, BEAT_END]) / 2
    times_s = np.column_stack([beats[:, S1_START], peak_s, fading_s, beats[:, BEAT_END]])
    least = rng.uniform(0.05, 0.45)
    levels = [least, 1, rng.uniform(least, 0.75), least]
    low_hz = log_uniform(rng, 45, 200)
    return _turbulence(rng, times_s, levels, length, low_hz, low_hz * rng.uniform(2, 5))


def third_sound_times_s(rng: np.random.Generator, beats: Floats) -> Floats:
    times_s = beats[:, S2_START] + rng.uniform(0.15, 0.23)
    return times_s[times_s < beats[:, BEAT_END] - 0.04]


def fourth_sound_times_s(rng: np.random.Generator, beats: Floats) -> Floats:
    times_s = beats[:, BEAT_END] - rng.uniform(0.035, 0.11)
    return times_s[times_s > beats[:, S2_END] + 0.06]


def click_times_s(rng: np.random.Generator, beats: Floats) -> Floats:
    """In mid-systole, as a prolapsing mitral valve makes it."""
    return beats[:, S1_END] + rng.uniform(0.3, 0.65) * (beats[:, S2_START] - beats[:, S1_END])


def gallop(rng: np.random.Generator, times_s: Floats, length: int) -> Floats:
    """A dull thud of two or three cycles at each time."""
    pitch_hz = log_uniform(rng, 28, 72)
    lasts_s = float(np.clip(rng.uniform(2, 4) / pitch_hz, 0.045, 0.11))
    return _repeat(rng, burst(rng, lasts_s, pitch_hz, rng.uniform(0, 0.3)), times_s, length)


def click(rng: np.random.Generator, times_s: Floats, length: int) -> Floats:
    """A brief, high sound at each time: a click or an opening snap."""
    wave = burst(rng, rng.uniform(0.015, 0.045), log_uniform(rng, 80, 280), rng.uniform(0.2, 0.7))
    return _repeat(rng, wave, times_s, length)


def _repeat(rng: np.random.Generator, wave: Floats, centres_s: Floats, length: int) -> Floats:
    samples, spread = np.zeros(length), rng.uniform(0, 0.3)
    for centre_s in centres_s:
        start = round((centre_s + rng.normal(0, 0.003)) * RATE_HZ) - len(wave) // 2
        add_at(samples, wave * np.exp(rng.normal(0, spread)), start)
    return samples


def _turbulence(
    rng: np.random.Generator,
    times_s: Floats,
    levels: list[float],
    length: int,
    low_hz: float,
    high_hz: float,
) -> Floats:
    """Noise that passes through `levels` at each beat's row of `times_s`."""
    envelope, spread = np.zeros(length), rng.uniform(0, 0.2)
    for knots in np.maximum.accumulate(times_s * RATE_HZ, axis=1):
        steps = np.arange(round(knots[0]), round(knots[-1]))
        swell = np.interp(steps, knots, levels) * np.exp(rng.normal(0, spread))
        add_at(envelope, swell, round(knots[0]))
    noise = band_noise(rng, length, RATE_HZ, low_hz, high_hz, order=rng.uniform(4, 14))
    return np.convolve(envelope, np.full(21, 1 / 21), "same") * noise
