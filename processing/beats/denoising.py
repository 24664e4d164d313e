"""Wavelet denoising, for the cleaned copy that people hear and see."""

import numpy as np
import pywt
from numpy.typing import NDArray

from processing.audio.resampling import resample
from processing.audio.sound import Sound

WAVELET = "db5"
LEVELS = 5
# Five levels at this rate divide 31 to 1,000 Hz, where heart sounds and murmurs lie.
DENOISING_RATE_HZ = 2000
# Noise is judged from the quietest quarter of a level. The usual median would land inside the
# beat when the heart is fast or a murmur fills systole.
QUIET_QUANTILE = 0.25
QUIET_QUANTILE_OF_UNIT_NOISE = 0.3186
# Removes nine tenths of the noise's power. The universal threshold, near 4, erases soft murmurs.
THRESHOLD_SIGMAS = 1.5


def denoise(
    samples: NDArray[np.floating], wavelet: str = WAVELET, levels: int = LEVELS
) -> NDArray[np.float32]:
    """Soft-threshold each detail level against its own noise (Johnstone and Silverman, 1997).

    Whatever is steady counts as noise, a hum included. The result has the input's length.
    """
    levels = min(levels, pywt.dwt_max_level(len(samples), wavelet))
    if levels < 1:
        return samples.astype(np.float32)
    coarse, *details = pywt.wavedec(samples.astype(np.float32), wavelet, level=levels)
    return pywt.waverec([coarse, *map(_shrink, details)], wavelet)[: len(samples)]


def denoise_sound(sound: Sound) -> Sound:
    """The cleaned copy, at `DENOISING_RATE_HZ` whatever the sound's own rate."""
    return Sound(denoise(resample(sound, DENOISING_RATE_HZ).samples), DENOISING_RATE_HZ)


def _shrink(detail: NDArray[np.float32]) -> NDArray[np.float32]:
    size = np.abs(detail)
    # Digital silence around a recording says nothing about the noise within it.
    heard = size[size > size.max() * np.finfo(np.float32).eps]
    if len(heard) == 0:
        return detail
    sigma = float(np.quantile(heard, QUIET_QUANTILE)) / QUIET_QUANTILE_OF_UNIT_NOISE
    return np.copysign(np.maximum(size - THRESHOLD_SIGMAS * sigma, 0), detail)
