"""General audio features in ensemble classifiers."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.methods.method import Method
from processing.methods.signals.basics import TINY, at_least, half_overlapping
from processing.methods.signals.prediction import linear_prediction

RATE_HZ = 16_000
WIDTH = 512
MFCCS = 13
MEL_BANDS = 26
"""The usual number for 13 coefficients. librosa's 128 leaves bands nearly empty at this width."""
LPC_ORDER = 10
RECENT_WINDOWS = 100
"""A window has low energy when its RMS is under the mean of this many, or 1.6 s."""
PER_WINDOW = (
    *(f"mfcc_{n}" for n in range(MFCCS)),
    *(f"lpc_{n + 1}" for n in range(LPC_ORDER)),
    *("rms", "zero_crossings", "low_energy_share", "relative_difference"),
)
BASES = ("random-forest", "stump", "c4.5", "naive-bayes", "naive-bayes-tree", "bayesian-network")
ENSEMBLES = ("bagging", "adaboost", "subspace")


def _mfccs(windows: Floats) -> Floats:
    import librosa
    from scipy import fft

    power = np.abs(fft.rfft((windows * np.hanning(WIDTH)).astype(np.float32))) ** 2
    bands = librosa.filters.mel(sr=RATE_HZ, n_fft=WIDTH, n_mels=MEL_BANDS) @ power.T
    return librosa.feature.mfcc(S=librosa.power_to_db(bands), n_mfcc=MFCCS)


def per_window(sound: Sound) -> list[Floats]:
    """One series for each name in PER_WINDOW. The last two need earlier windows, so are shorter."""
    samples = at_least(sound.samples, 2 * WIDTH).astype(np.float64)
    windows = half_overlapping(samples, WIDTH).astype(np.float64, copy=False)
    rms = np.sqrt(np.vecdot(windows, windows) / WIDTH)
    signs = np.signbit(windows)
    recent = sliding_window_view(rms, min(RECENT_WINDOWS, len(rms)))
    return [
        *_mfccs(windows),
        *linear_prediction(windows, LPC_ORDER).T,
        rms,
        np.count_nonzero(signs[:, 1:] != signs[:, :-1], axis=1),
        (recent < recent.mean(axis=1, keepdims=True)).mean(axis=1),
        np.log(np.abs(np.diff(rms)) + TINY),
    ]


def extract(sound: Sound) -> Floats:
    return np.array([(series.mean(), series.std()) for series in per_window(sound)]).ravel()


_TEN_FOLDS = Method(
    name="audio-ensembles",
    variant="ten-folds",
    summary="Mean and spread of MFCCs, LPC and energy measures, in ensembles",
    published="98.17% (ten folds) and 98.78% (half split) on PASCAL set A, four classes",
    rate_hz=RATE_HZ,
    feature_names=tuple(f"{name}_{part}" for name in PER_WINDOW for part in ("mean", "sd")),
    extract=extract,
    classifiers=(*BASES, *(f"{ensemble}-c4.5" for ensemble in ENSEMBLES)),
    more_classifiers=tuple(f"{ensemble}-{base}" for ensemble in ENSEMBLES for base in BASES),
    paper_task="findings",
)
VARIANTS = (_TEN_FOLDS, replace(_TEN_FOLDS, variant="half-split", paper_test_share=0.5))
