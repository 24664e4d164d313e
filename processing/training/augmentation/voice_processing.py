"""What a phone's voice processing does to sound at 2,000 Hz, as a gain for each sample."""

import numpy as np

from processing.arrays import Floats, moving_mean
from processing.beats.spectrum import RATE_HZ
from processing.simulation.waves import log_uniform


def automatic_gain(samples: Floats, rng: np.random.Generator) -> Floats:
    """Fast enough to lift the pauses of every beat, and so to imitate a murmur."""
    release_s = log_uniform(rng, 0.015, 0.5)
    if rng.random() < 0.5:
        envelope = _followed_peak(samples, release_s)
    else:
        width = 2 * round(release_s * RATE_HZ / 2) + 1
        envelope = np.sqrt(np.abs(moving_mean(samples**2, width)))
        envelope = np.roll(envelope, width // 2 * rng.integers(2))
    least = np.quantile(envelope, 0.95) * log_uniform(rng, 0.01, 0.2) + 1e-12
    return np.maximum(envelope / least, 1) ** -rng.uniform(0.5, 1)


def noise_gate(samples: Floats, rng: np.random.Generator) -> Floats:
    envelope = _followed_peak(samples, log_uniform(rng, 0.005, 0.04))
    opened = envelope > np.quantile(envelope, rng.uniform(0.4, 0.75))
    return np.maximum(
        moving_mean(opened * 1.0, 2 * int(rng.integers(3, 20)) + 1), log_uniform(rng, 1e-3, 0.2)
    )


def _followed_peak(samples: Floats, release_s: float) -> Floats:
    """Rises at once and falls exponentially."""
    falls = np.arange(len(samples)) / (release_s * RATE_HZ)
    return np.exp(np.maximum.accumulate(np.log(np.abs(samples) + 1e-12) + falls) - falls)
