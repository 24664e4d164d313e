"""Measures of a classifier. Each is NaN where it is undefined."""

import numpy as np
from scipy.stats import rankdata

from processing.arrays import Floats, Mask

CALIBRATION_BINS = 10


def auroc(truth: Mask, scores: Floats) -> float:
    positives, negatives = int(truth.sum()), int((~truth).sum())
    if not positives or not negatives:
        return np.nan
    wins = rankdata(scores)[truth].sum() - positives * (positives + 1) / 2
    return float(wins / (positives * negatives))


def calibration_bins(
    truth: Mask, probabilities: Floats, bins: int
) -> tuple[Floats, Floats, Floats]:
    """The mean probability, the observed share and the size of each occupied bin."""
    places = np.minimum((probabilities * bins).astype(int), bins - 1)
    sizes = np.bincount(places)
    used = sizes > 0
    predicted, observed = (
        np.bincount(places, v)[used] / sizes[used] for v in (probabilities, truth)
    )
    return predicted, observed, sizes[used].astype(float)


def calibration_error(truth: Mask, probabilities: Floats) -> float:
    predicted, observed, sizes = calibration_bins(truth, probabilities, CALIBRATION_BINS)
    return float(np.average(np.abs(predicted - observed), weights=sizes))


def macro_recall(labels: np.ndarray, guesses: np.ndarray) -> float:
    return float(np.mean([np.mean(guesses[labels == label] == label) for label in set(labels)]))
