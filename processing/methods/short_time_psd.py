"""Statistics of short-time power spectra (Intelligent Automation & Soft Computing 32(2), 2022)."""

from collections.abc import Callable
from functools import partial

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.methods.method import Method
from processing.methods.signals.basics import decibels, half_overlapping

RATE_HZ = 2000
WIDTHS = (256, 128, 64)


def _median_deviation(power: Floats, axis: int) -> Floats:
    return np.median(np.abs(power - np.median(power, axis, keepdims=True)), axis)


STATISTICS: dict[str, Callable[..., Floats]] = {
    "mad": _median_deviation,
    "mean": np.mean,
    "median": np.median,
    "variance": np.var,
    "sd": np.std,
}


def extract(sound: Sound, width: int, statistic: str) -> Floats:
    spectra = np.fft.rfft(half_overlapping(sound.samples, width) * np.hamming(width))
    power = np.ascontiguousarray((spectra.real**2 + spectra.imag**2).T)
    # Decibels keep the order of values. scikit-learn's trees cannot split raw powers, because
    # they treat values closer than 1e-7 as equal.
    return decibels(STATISTICS[statistic](power, axis=1))


def _variant(width: int, statistic: str) -> Method:
    bins_hz = np.fft.rfftfreq(width, 1 / RATE_HZ)
    return Method(
        name="short-time-psd",
        variant=f"{width}-{statistic}",
        summary="One statistic of each frequency's power across short windows",
        published="91.33% on all of PhysioNet 2016, ten folds",
        rate_hz=RATE_HZ,
        feature_names=tuple(f"{statistic}_db_at_{hz:.0f}_hz" for hz in bins_hz),
        extract=partial(extract, width=width, statistic=statistic),
        classifiers=("random-forest", "naive-bayes", "linear-svm", "c4.5", "rep-tree"),
    )


VARIANTS = tuple(_variant(width, statistic) for width in WIDTHS for statistic in STATISTICS)
