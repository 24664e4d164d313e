"""The twenty statistics of two heart cycles, and a signal-to-noise estimate."""

import numpy as np
from scipy import signal

from processing.arrays import Floats, Ints
from processing.methods.signals.basics import TINY, decibels, entropy_bits, half_overlapping

HISTOGRAM_BINS = 101
"""Samples hardly ever repeat, so mode and entropy come from a histogram. Odd, to centre on 0."""
HARMONICS = 5
LOBE_BINS = 2
"""A Hann window spreads one tone this far to each side."""
NOISE_WINDOW_S = 0.05
NOISE_PERCENTILE = 20
"""The quietest fifth of a recording lies between heart sounds at any heart rate."""


def two_cycle_statistics(cycles: Floats, rate_hz: int) -> dict[str, float]:
    """`cycles` lies within -1 to 1. Correlation and covariance compare its two halves."""
    centred = cycles - cycles.mean()
    variance, power = centred.var(), np.mean(cycles**2)
    scores = centred / np.sqrt(variance + TINY)
    counts, edges = np.histogram(cycles, HISTOGRAM_BINS, range=(-1, 1))
    half = len(cycles) // 2
    between = np.cov(cycles[:half], cycles[half : 2 * half])
    frequencies_hz, spectrum = signal.periodogram(cycles, rate_hz, window="hann")
    running = spectrum.cumsum()
    return {
        "sum": cycles.sum(),
        "sum_of_squares": power * len(cycles),
        "minimum": cycles.min(),
        "maximum": cycles.max(),
        "mean": cycles.mean(),
        "rms": np.sqrt(power),
        "variance": variance,
        "standard_deviation": np.sqrt(variance),
        "mode": edges[counts.argmax()] + 1 / HISTOGRAM_BINS,
        "median": np.median(cycles),
        "skewness": np.mean(scores**2 * scores),
        "kurtosis": np.mean(np.square(scores**2)),
        "entropy_bits": entropy_bits(counts),
        "zero_crossings_per_s": np.diff(np.signbit(cycles)).mean() * rate_hz,
        "power": power,
        "harmonic_distortion_db": harmonic_distortion_db(spectrum),
        "mean_frequency_hz": frequencies_hz @ spectrum / (running[-1] + TINY),
        "median_frequency_hz": frequencies_hz[np.searchsorted(running, running[-1] / 2)],
        "correlation": between[0, 1] / np.sqrt(between[0, 0] * between[1, 1] + TINY),
        "covariance": between[0, 1],
    }


def harmonic_distortion_db(spectrum: Floats) -> float:
    """The power of five harmonics over that of the strongest tone."""
    peak = 1 + int(spectrum[1:].argmax())
    lobe = _lobe(peak, len(spectrum))
    # The tone lies between bins, and an error of half a bin would grow with each harmonic.
    tone = lobe @ spectrum[lobe] / (spectrum[lobe].sum() + TINY)
    harmonics = [_lobe(round(tone * n), len(spectrum)) for n in range(2, HARMONICS + 2)]
    overtones = np.setdiff1d(np.concatenate(harmonics), lobe)
    return float(decibels(spectrum[overtones].sum() / (spectrum[lobe].sum() + TINY)))


def _lobe(centre: int, bins: int) -> Ints:
    return np.arange(max(centre - LOBE_BINS, 0), min(centre + LOBE_BINS + 1, bins))


def signal_to_noise_db(samples: Floats, rate_hz: int) -> float:
    """Mean power over that of the quiet windows, since a real recording has no clean twin."""
    powers = half_overlapping(samples**2, round(NOISE_WINDOW_S * rate_hz)).mean(axis=1)
    return float(decibels(powers.mean()) - decibels(np.percentile(powers, NOISE_PERCENTILE)))
