"""Twenty statistics of two denoised heart cycles, from a thesis on random forests."""

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.methods.method import ForestSettings, Method
from processing.methods.signals.basics import at_least, peak_normalised

RATE_HZ = 2000
ENVELOPE_RATE_HZ = 500
"""Times a cycle to 2 ms, at a quarter of the cost of the full rate."""
FASTEST_BPM = 171
"""Covers most infants. A wider search begins to take systole for a whole cycle."""
FEATURE_NAMES = (
    *("sum", "sum_of_squares", "minimum", "maximum", "mean", "rms", "variance"),
    *("standard_deviation", "mode", "median", "skewness", "kurtosis", "entropy_bits"),
    *("zero_crossings_per_s", "power", "harmonic_distortion_db", "mean_frequency_hz"),
    *("median_frequency_hz", "correlation", "covariance"),
)


def two_cycles(samples: Floats) -> Floats:
    """Taken from the middle, since a recording's ends hold the noise of handling."""
    from processing.methods.signals.cycle import cycle_and_systole_s, homomorphic_envelope

    step = RATE_HZ // ENVELOPE_RATE_HZ
    level = np.abs(samples[: len(samples) // step * step]).reshape(-1, step).mean(axis=1)
    envelope = homomorphic_envelope(level, ENVELOPE_RATE_HZ)
    cycle_s, _ = cycle_and_systole_s(envelope, ENVELOPE_RATE_HZ, FASTEST_BPM)
    length = 2 * round(cycle_s * RATE_HZ)
    start = max(len(samples) - length, 0) // 2
    return samples[start : start + length]


def extract(sound: Sound) -> Floats:
    from processing.beats.denoising import denoise
    from processing.methods.signals.statistics import signal_to_noise_db, two_cycle_statistics

    raw = at_least(sound.samples, RATE_HZ)
    cleaned = peak_normalised(denoise(raw, wavelet="db5", levels=5))
    statistics = two_cycle_statistics(two_cycles(cleaned), RATE_HZ)
    notes = [signal_to_noise_db(samples, RATE_HZ) for samples in (peak_normalised(raw), cleaned)]
    return np.array([statistics[name] for name in FEATURE_NAMES] + notes)


def pictures(sound: Sound) -> dict[str, bytes]:
    from processing.plots import SOUND_PLOTS

    return {f"{name}.png": draw(sound) for name, draw in SOUND_PLOTS.items()}


VARIANTS = (
    Method(
        name="wavelet-stats",
        summary="Twenty statistics of two wavelet-denoised heart cycles",
        published="93.24% on 100 private teaching recordings, ten folds",
        rate_hz=RATE_HZ,
        feature_names=FEATURE_NAMES,
        note_names=("snr_before_db", "snr_after_db"),
        extract=extract,
        classifiers=("random-forest", "forest-top-gini", "forest-top-permutation"),
        forest=ForestSettings(trees=50),
        studies_forest=True,
        pictures=pictures,
    ),
)
