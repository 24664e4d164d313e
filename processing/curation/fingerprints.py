"""Recognising a recording after it has been re-encoded, resampled, delayed or made louder.

The fine ripple of a long spectrum depends on the exact timing of every beat, so it differs even
between two recordings of one heart. Codecs, gain and delay leave it alone. A fingerprint keeps
one bit of it for each narrow band, from which no sound can be rebuilt.
"""

from collections.abc import Sequence

import numpy as np

from processing.arrays import Floats, Ints, moving_mean
from processing.audio.sound import Sound

FINGERPRINT_VERSION = 1
RATE_HZ = 2000
# Only the start is used, so that a copy which was cut short still matches.
SPAN_S, EDGE_S, FADE_OUT_S = 10, 0.05, 4
# 24 to 216 Hz, where heart sounds are loud enough to survive a codec.
LOWEST_HZ, BAND_HZ, BITS = 24, 0.25, 768
PASS_HZ = (20, 230)
POINTS_A_BAND, TREND_BANDS = 4, 9
FFT_SIZE = round(RATE_HZ / BAND_HZ) * POINTS_A_BAND
# The share of bits that may differ. benchmarks/fingerprints.py shows the room on either side.
MAX_DISTANCE = 0.25
ROWS_AT_ONCE = 2048


def fingerprint(sound: Sound) -> bytes:
    """Of a sound at `RATE_HZ`. Empty for silence, which is a copy of nothing."""
    samples = _heart_band(sound.samples[: SPAN_S * RATE_HZ].astype(float))
    if not samples.any():
        return b""
    # Unlimited, two clicks would outweigh all else, and match any other two as far apart.
    limited = np.tanh(samples / np.median(np.abs(samples[samples != 0])))
    fade = np.minimum((SPAN_S - np.arange(len(samples)) / RATE_HZ) / FADE_OUT_S, 1)
    power = np.abs(np.fft.rfft(limited * fade, FFT_SIZE)) ** 2
    first = round(LOWEST_HZ / BAND_HZ) * POINTS_A_BAND
    bands = power[first : first + BITS * POINTS_A_BAND].reshape(BITS, -1).sum(axis=1)
    levels = np.log(bands + np.finfo(float).tiny)
    return np.packbits(levels > moving_mean(levels, TREND_BANDS)).tobytes()


def _heart_band(samples: Floats) -> Floats:
    time_s = np.arange(len(samples)) / RATE_HZ
    edges = np.sin(np.pi / 2 * np.minimum(np.minimum(time_s, time_s[::-1]) / EDGE_S, 1)) ** 2
    spectrum = np.fft.rfft(np.diff(samples, prepend=samples[:1]) * edges, FFT_SIZE)
    frequencies_hz = np.fft.rfftfreq(FFT_SIZE, 1 / RATE_HZ)
    spectrum[(frequencies_hz < PASS_HZ[0]) | (frequencies_hz > PASS_HZ[1])] = 0
    return np.fft.irfft(spectrum)[: len(samples)]


def distances(some: Sequence[bytes], others: Sequence[bytes]) -> Floats:
    """The share of bits that differ, shape (some, others)."""
    return (1 - _signs(some) @ _signs(others).T / BITS) / 2


def nearest_copies(
    wanted: Sequence[bytes], known: Sequence[bytes], *, before: Ints | None = None
) -> Ints:
    """For each wanted fingerprint, the place of its closest copy in `known`, or -1.

    With `before`, each is only compared with the places below its own number there.
    """
    places, closest = np.full(len(wanted), -1), np.full(len(wanted), MAX_DISTANCE)
    limits = np.full(len(wanted), len(known)) if before is None else before
    for start in range(0, len(wanted), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        for first in range(0, limits[rows].max(), ROWS_AT_ONCE):
            apart = distances(wanted[rows], known[first : first + ROWS_AT_ONCE])
            apart[first + np.arange(apart.shape[1]) >= limits[rows, None]] = 1
            least = apart.min(axis=1)
            places[rows] = np.where(least < closest[rows], first + apart.argmin(1), places[rows])
            closest[rows] = np.minimum(least, closest[rows])
    return places


def _signs(prints: Sequence[bytes]) -> Floats:
    """Rows of 1 and -1, so that a matrix product counts the bits. An empty print gives zeros."""
    packed = np.frombuffer(b"".join(bits.ljust(BITS // 8, b"\0") for bits in prints), np.uint8)
    signs = np.unpackbits(packed).reshape(-1, BITS).astype(np.float32) * 2 - 1
    signs[np.array([not bits for bits in prints], dtype=bool)] = 0
    return signs
