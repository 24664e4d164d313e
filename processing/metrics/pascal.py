"""The measures of the PASCAL Classifying Heart Sounds Challenge (Bentley et al., 2011)."""

from collections.abc import Sequence

import numpy as np

from processing.arrays import Floats, share
from processing.results import HeartSound

BETA = 0.9
SET_A_RATE_HZ = 44_100


def precisions(confusion: Floats) -> Floats:
    """Of each class, from (..., truth, answer) counts. A class that is never answered scores 0."""
    return share(confusion.diagonal(axis1=-2, axis2=-1), confusion.sum(axis=-2), 0)


def recalls(confusion: Floats) -> Floats:
    return share(confusion.diagonal(axis1=-2, axis2=-1), confusion.sum(axis=-1))


def youden_index(sensitivity: Floats, specificity: Floats) -> Floats:
    return sensitivity + specificity - 1


def f_score(precision: Floats, recall: Floats) -> Floats:
    return share((1 + BETA**2) * precision * recall, BETA**2 * precision + recall, 0)


def challenge_f_score(precision: Floats, recall: Floats) -> Floats:
    """As the challenge's sheet computes it, which makes a perfect result 0.4475."""
    return f_score(precision, recall) * BETA**2 / (1 + BETA**2)


def discriminant_power(sensitivity: Floats, specificity: Floats) -> Floats:
    """NaN when either is 0 or 1."""
    odds = share(sensitivity * specificity, (1 - sensitivity) * (1 - specificity))
    return np.sqrt(3) / np.pi * np.log10(np.where(odds > 0, odds, np.nan))


def segmentation_error_s(
    found: Sequence[HeartSound], reference: Sequence[HeartSound], duration_s: float
) -> float:
    """One file's mean distance from each reference sound to the nearest found one of its kind.

    Where none of that kind was found, the distance is the file's whole length.
    """
    centres_s = {
        kind: np.array([(sound.start_s + sound.end_s) / 2 for sound in found if sound.kind == kind])
        for kind in ("S1", "S2")
    }
    distances_s = [
        np.abs(centres_s[sound.kind] - (sound.start_s + sound.end_s) / 2).min(initial=duration_s)
        for sound in reference
    ]
    return float(np.mean(distances_s))
