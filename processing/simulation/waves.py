"""The pieces that simulated sounds are built from."""

import numpy as np

from processing.arrays import Floats


def band_noise(
    rng: np.random.Generator, length: int, rate_hz: int, low_hz: float, high_hz: float
) -> Floats:
    """Noise of unit power that falls away outside a band."""
    hz = np.fft.rfftfreq(length, 1 / rate_hz) + 1e-6
    gain = 1 / np.sqrt((1 + (low_hz / hz) ** 6) * (1 + (hz / high_hz) ** 6))
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * gain, length)
    return noise / (noise.std() + 1e-12)


def add_at(samples: Floats, piece: Floats, start: int) -> None:
    """Add a piece in place, dropping what falls outside."""
    first, last = max(start, 0), min(start + len(piece), len(samples))
    if first < last:
        samples[first:last] += piece[first - start : last - start]
