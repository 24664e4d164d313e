"""Measures and curves of a classifier. Web processes draw the curves, and must not load
scikit-learn."""

import numpy as np

from processing.arrays import Floats, Mask

CALIBRATION_BINS = 10
ROC_POINTS = 200
"""More than a plot can show."""


def calibration_bins(
    truth: Mask, probabilities: Floats, bins: int, weights: Floats | None = None
) -> tuple[Floats, Floats, Floats]:
    """The mean probability, the observed share and the weight of each occupied bin."""
    weights = np.ones(len(truth)) if weights is None else weights
    places = np.minimum((probabilities * bins).astype(int), bins - 1)
    sizes, predicted, observed = (
        np.bincount(places, weights * values) for values in (1, probabilities, truth)
    )
    used = sizes > 0
    return predicted[used] / sizes[used], observed[used] / sizes[used], sizes[used].astype(float)


def calibration_error(truth: Mask, probabilities: Floats) -> float:
    predicted, observed, sizes = calibration_bins(truth, probabilities, CALIBRATION_BINS)
    return float(np.average(np.abs(predicted - observed), weights=sizes))


def roc_points(truth: Mask, scores: Floats, weights: Floats | None = None) -> Floats:
    """False alarm rates and hit rates, shape (2, points). There are none without both classes."""
    if truth.all() or not truth.any():
        return np.zeros((2, 0))
    weights = np.ones(len(truth)) if weights is None else weights
    _, rank = np.unique(-scores, return_inverse=True)
    curve = np.array(
        [np.cumsum([0, *np.bincount(rank, weights * side)]) for side in (~truth, truth)]
    )
    kept = np.unique(np.linspace(0, curve.shape[1] - 1, ROC_POINTS).round().astype(int))
    return curve[:, kept] / curve[:, -1:]


def macro_recall(labels: np.ndarray, guesses: np.ndarray) -> float:
    from sklearn.metrics import recall_score

    return float(recall_score(labels, guesses, labels=np.unique(labels), average="macro"))
