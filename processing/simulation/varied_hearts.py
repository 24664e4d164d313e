"""Hearts with no murmur, far more varied than `simulate` makes them, for training."""

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import RATE_HZ
from processing.simulation import findings
from processing.simulation.waves import add_at, band_noise, burst, log_uniform


def varied_heart(
    rng: np.random.Generator, intervals_s: Floats, duration_s: float
) -> tuple[Floats, Floats]:
    """Samples at 2,000 Hz, and their beats as `findings` takes them. Sounds may be split."""
    length, usual_s = round(duration_s * RATE_HZ), float(np.median(intervals_s))
    to_s2_s = min(0.35 * usual_s**0.5, 0.5 * usual_s, 0.42) * rng.uniform(0.85, 1.12)
    s1_s = min(rng.uniform(0.06, 0.14), 0.5 * to_s2_s)
    s2_s = min(rng.uniform(0.045, 0.1), 0.4 * to_s2_s)
    # The two valves of a pair may close apart. Breathing in widens the gap in S2.
    s1_split_s = rng.uniform(0.02, 0.06) * (rng.random() < 0.25) * min(to_s2_s / 0.3, 1)
    s2_split_s = rng.uniform(0.025, 0.085) * (rng.random() < 0.4) * min(to_s2_s / 0.3, 1)
    s1_s, s2_s = max(s1_s - 0.7 * s1_split_s, 0.035), max(s2_s - 0.5 * s2_split_s, 0.03)
    s1_hz = log_uniform(rng, 35, 130)
    s1 = _valve_pair(rng, s1_s, s1_hz, 1)
    s2 = _valve_pair(rng, s2_s, s1_hz * rng.uniform(0.95, 1.7), log_uniform(rng, 0.3, 2))
    breath_s, breathing = rng.uniform(3, 6), rng.random() < 0.5
    spread = rng.uniform(0, 0.15) + min(float(np.std(intervals_s)) / usual_s, 0.25)

    samples, beats = np.zeros(length), []
    start_s, before_s = -rng.uniform(0, usual_s), usual_s
    for interval_s in np.resize(intervals_s, int(duration_s / intervals_s.min()) + 3):
        # A beat that comes early has had less time to fill: it is briefer, and its S2 softer.
        filled = min(before_s / usual_s, 1.2)
        second_s = start_s + to_s2_s * filled**0.25
        split_s = s2_split_s * (1 - breathing * np.sin(np.pi * start_s / breath_s) ** 2)
        for waves, at_s, gap_s, gain in (
            (s1, start_s, s1_split_s, 1),
            (s2, second_s, split_s, filled),
        ):
            gain *= np.exp(rng.normal(0, spread))
            add_at(samples, gain * waves[0], round(at_s * RATE_HZ))
            if gap_s:
                add_at(samples, gain * waves[1], round((at_s + gap_s) * RATE_HZ))
        # Annotators mark no sound as shorter than about 70 ms.
        s1_end_s = start_s + max(s1_s + s1_split_s, min(0.08, 0.45 * to_s2_s))
        s2_end_s = second_s + max(s2_s + split_s, min(0.07, 0.4 * to_s2_s))
        next_s = max(start_s + interval_s, s2_end_s + 0.05)
        beats.append((start_s, s1_end_s, second_s, s2_end_s, next_s))
        start_s, before_s = float(next_s), float(interval_s)
        if start_s > duration_s:
            break
    bounds = np.array(beats)
    samples /= np.abs(samples).max()
    # Most healthy hearts have a trace of a third or fourth sound, which nobody can hear.
    for times_s in (findings.third_sound_times_s, findings.fourth_sound_times_s):
        if rng.random() < 0.3:
            trace = findings.gallop(rng, times_s(rng, bounds), length)
            samples += log_uniform(rng, 0.008, 0.04) * trace
    return samples + _background(rng, length), bounds


def _valve_pair(
    rng: np.random.Generator, lasts_s: float, pitch_hz: float, level: float
) -> tuple[Floats, Floats]:
    brightness = rng.uniform(0, 0.7)
    first = burst(rng, lasts_s, pitch_hz, brightness)
    second = burst(rng, lasts_s, pitch_hz * rng.uniform(0.85, 1.25), brightness)
    return level * first, level * log_uniform(rng, 0.35, 1.3) * second


def _background(rng: np.random.Generator, length: int) -> Floats:
    """From a studio's silence to a noisy ward."""
    hiss = band_noise(rng, length, RATE_HZ, 15, 900) * log_uniform(rng, 0.01, 1)
    low = band_noise(rng, length, RATE_HZ, 12, log_uniform(rng, 30, 250), order=rng.uniform(2, 6))
    return log_uniform(rng, 1e-4, 0.08) * (hiss + low) * (rng.random() > 0.06)
