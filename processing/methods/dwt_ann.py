"""Statistics of wavelet bands in a small neural network."""

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.methods.method import Method
from processing.methods.signals.basics import TINY, at_least, entropy_bits, peak_normalised

RATE_HZ = 2000
LEVELS = 10
BANDS = (*(f"d{level}" for level in range(1, LEVELS + 1)), f"a{LEVELS}")
STATISTICS = ("mean_magnitude", "sd", "energy_share", "entropy")


def band_statistics(samples: Floats) -> Floats:
    """(11, 4), finest band first. Entropy is a share of the most that the band's length allows."""
    import pywt

    bands, rest = [], samples
    # One level at a time, since wavedec warns of ten levels in any sound under 3.6 s.
    for _ in range(LEVELS):
        rest, detail = pywt.dwt(rest, "db4")
        bands.append(detail)
    bands.append(rest)
    energy = sum(band @ band for band in bands) + TINY
    return np.array(
        [
            (np.abs(b).mean(), b.std(), b @ b / energy, entropy_bits(b**2) / np.log2(len(b)))
            for b in bands
        ]
    )


def extract(sound: Sound) -> Floats:
    from processing.beats.denoising import denoise

    cleaned = denoise(at_least(sound.samples, RATE_HZ), wavelet="db10", levels=4)
    return band_statistics(peak_normalised(cleaned)).ravel()


VARIANTS = (
    Method(
        name="dwt-ann",
        summary="Four statistics of eleven wavelet bands, in a 44-10-2 network",
        published="97% on 170 unlisted PASCAL recordings, 49 of them held out",
        rate_hz=RATE_HZ,
        feature_names=tuple(f"{band}_{statistic}" for band in BANDS for statistic in STATISTICS),
        extract=extract,
        classifiers=("neural-network",),
        paper_test_share=49 / 170,
    ),
)
