"""The numbers behind the pictures of a sound, reduced to what a picture can show."""

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from processing.audio.resampling import resample
from processing.audio.sound import Sound

Values = NDArray[np.floating]

RATE_HZ = 2000
# About one for each pixel of a picture's width.
MAX_COLUMNS = 1200
# 64 ms, every 8 ms: short enough to part S1 from a murmur that follows it.
WINDOW, HOP = 128, 16
TRANSFORM_LENGTH = 256
FRAMES_AT_ONCE = 4096
MEL_BANDS, CEPSTRA = 26, 13
MORLET = "cmor1.5-1.0"
SCALOGRAM_HZ = np.geomspace(20, 800, 64)
# Far below the last bit of any recording, and keeps the logarithm of silence finite.
POWER_FLOOR = 1e-20


def prepared(sound: Sound) -> Values:
    """Centred samples at `RATE_HZ`, padded if they would not fill a few windows."""
    samples = resample(sound, RATE_HZ).samples
    centred = samples - (samples.mean() if len(samples) else 0)
    return np.pad(centred, (0, max(0, 4 * WINDOW - len(samples))))


def column_starts(length: int) -> NDArray[np.intp]:
    return np.linspace(0, length, min(length, MAX_COLUMNS), endpoint=False).astype(np.intp)


def averaged_columns(values: Values) -> Values:
    """At most `MAX_COLUMNS` along the last axis."""
    starts = column_starts(values.shape[-1])
    return np.add.reduceat(values, starts, axis=-1) / np.diff(starts, append=values.shape[-1])


def decibels(power: Values) -> Values:
    return 10 * np.log10(power + POWER_FLOOR)


def short_time_power(
    samples: Values, window: int = WINDOW, hop: int = HOP, length: int = TRANSFORM_LENGTH
) -> Values:
    """One-sided power density, shaped (frequencies from 0 to half the rate, frames)."""
    taper = np.hanning(window).astype(np.float32)
    frames = sliding_window_view(np.pad(samples, window // 2), window)[::hop]
    power = np.empty((length // 2 + 1, len(frames)), np.float32)
    for at in range(0, len(frames), FRAMES_AT_ONCE):
        spectra = np.fft.rfft(frames[at : at + FRAMES_AT_ONCE] * taper, length)
        power[:, at : at + FRAMES_AT_ONCE] = np.abs(spectra).T ** 2
    power *= 2 / (RATE_HZ * np.sum(taper**2))
    return power


def morlet_power(samples: Values) -> Values:
    """Shaped (`SCALOGRAM_HZ`, columns), and scaled so that equal tones are equally bright."""
    scales = pywt.frequency2scale(MORLET, SCALOGRAM_HZ / RATE_HZ)
    rows = (pywt.cwt(samples, [scale], MORLET, method="fft")[0][0] for scale in scales)
    return np.array([averaged_columns(np.abs(row) ** 2) for row in rows]) / scales[:, None]


def mel_cepstra(samples: Values) -> Values:
    """Coefficients 1 to `CEPSTRA`, by columns. librosa would compile for 20 s to draw this."""
    power = averaged_columns(short_time_power(samples))
    mels = np.log1p(np.linspace(0, RATE_HZ / 2, len(power)) / 700)
    centres, step = np.linspace(0, mels[-1], MEL_BANDS + 2, retstep=True)
    triangles = np.maximum(0, 1 - np.abs(mels - centres[1:-1, None]) / step)
    angles = np.outer(np.arange(1, CEPSTRA + 1), np.arange(MEL_BANDS) + 0.5) * np.pi / MEL_BANDS
    return np.sqrt(2 / MEL_BANDS) * np.cos(angles) @ decibels(triangles @ power)
