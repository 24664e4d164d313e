"""Linear prediction by autocorrelation.

librosa.lpc is Burg's method, not the autocorrelation method that these features are defined by.
"""

import numpy as np

from processing.arrays import Floats
from processing.methods.signals.basics import TINY

WHITE_NOISE = 1e-9
"""Keeps the recursion stable on sound that was recorded at a far lower rate than it is read at."""


def linear_prediction(windows: Floats, order: int) -> Floats:
    """(windows, order) coefficients a, for which x[n] + a[0] x[n-1] + a[1] x[n-2] + ... is least.

    This is the Levinson-Durbin recursion, run on all windows at once.
    """
    wide = np.asarray(windows, dtype=np.float64)
    width = wide.shape[1]
    lags = np.array([np.vecdot(wide[:, lag:], wide[:, : width - lag]) for lag in range(order + 1)])
    error = lags[0] * (1 + WHITE_NOISE) + TINY
    taps = np.zeros((order + 1, len(wide)))
    taps[0] = 1
    for step in range(1, order + 1):
        reflection = -(taps[:step] * lags[step:0:-1]).sum(axis=0) / error
        taps[1 : step + 1] += reflection * taps[:step][::-1]
        error = error * (1 - reflection**2)
    return taps[1:].T
