"""The pieces that simulated sounds are built from."""

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import RATE_HZ


def band_noise(
    rng: np.random.Generator,
    length: int,
    rate_hz: int,
    low_hz: float,
    high_hz: float,
    order: float = 6,
) -> Floats:
    """Noise of unit power that falls away outside a band, by 3 dB an octave for each order."""
    hz = np.fft.rfftfreq(length, 1 / rate_hz) + 1e-6
    gain = 1 / np.sqrt((1 + (low_hz / hz) ** order) * (1 + (hz / high_hz) ** order))
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * gain, length)
    return noise / (noise.std() + 1e-12)


def burst(rng: np.random.Generator, lasts_s: float, pitch_hz: float, brightness: float) -> Floats:
    """A heart sound at 2,000 Hz with a peak of 1: tones or noise under one swell."""
    share = np.linspace(0, 1, round(lasts_s * RATE_HZ))
    cycles = pitch_hz * lasts_s * (share - rng.uniform(0, 0.2) * share**2)
    wave = np.zeros(len(share))
    for number, ratio in enumerate((1, *np.sort(rng.uniform(1.3, 3.4, 3)))):
        wave += brightness**number * np.sin(2 * np.pi * (ratio * cycles + rng.random()))
    if rng.random() < 0.5:
        noise = band_noise(rng, 512, RATE_HZ, pitch_hz / 2, pitch_hz * (1.3 + 2 * brightness))
        wave += rng.uniform(0.3, 3) * brightness * noise[: len(wave)]
    wave *= np.sin(np.pi * share ** rng.uniform(0.4, 1.1)) ** 2
    return wave / np.abs(wave).max()


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def add_at(samples: Floats, piece: Floats, start: int) -> None:
    """Add a piece in place, dropping what falls outside."""
    first, last = max(start, 0), min(start + len(piece), len(samples))
    if first < last:
        samples[first:last] += piece[first - start : last - start]
