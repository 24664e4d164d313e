"""Labels that a forest which never saw them contradicts, and recordings unlike their class."""

import numpy as np

from processing.arrays import Floats, Ints, Mask
from processing.inference.rows import Texts
from processing.vocabulary import FINDINGS, Finding

# Soft murmurs often get low scores, so only a confident contradiction is worth a clinician's time.
MAX_LABEL_PROBABILITY, MIN_OTHER_PROBABILITY = 0.1, 0.7
# The forest seldom finds these two, so its failing to says nothing about the label.
HARD_TO_FIND = (Finding.EXTRA_SOUND, Finding.EXTRASYSTOLE)
# Iglewicz and Hoaglin's limit for a z-score made from the median and its absolute deviation.
OUTLIER_SCORE, MAD_TO_DEVIATION = 3.5, 1.4826
FEWEST_IN_A_CLASS = 20
# Real classes have long tails: the score alone would send one normal recording in six to review.
OUTLIER_QUANTILE = 0.99
# A class whose members all share their leaves would otherwise make any difference an outlier.
SMALLEST_DEVIATION = 0.25


def label_probabilities(probabilities: Floats, findings: Texts) -> Floats:
    return probabilities[findings[:, None] == np.array(FINDINGS)]


def likely_wrong(probabilities: Floats, findings: Texts) -> Mask:
    """`probabilities` must come from trees that never saw the row's person."""
    contradicted = label_probabilities(probabilities, findings) < MAX_LABEL_PROBABILITY
    excused = np.isin(findings, HARD_TO_FIND) & (probabilities.argmax(axis=1) == 0)
    return contradicted & (probabilities.max(axis=1) > MIN_OTHER_PROBABILITY) & ~excused


def outliers(scores: Floats, findings: Texts) -> Mask:
    limits = np.full(len(scores), OUTLIER_SCORE)
    for finding in np.unique(findings):
        members = findings == finding
        limits[members] = max(OUTLIER_SCORE, np.quantile(scores[members], OUTLIER_QUANTILE))
    return scores >= limits


def outlier_scores(leaves: Ints, findings: Texts) -> Floats:
    """How seldom each row shares a leaf with others of its class, as a robust z-score.

    This is Breiman's measure with the mean proximity in place of the mean square, which can be
    counted leaf by leaf instead of pair by pair.
    """
    scores = np.zeros(len(findings))
    for finding in np.unique(findings):
        members = findings == finding
        if members.sum() < FEWEST_IN_A_CLASS:
            continue
        reached = leaves[members]
        remoteness = -np.log(np.bincount(reached.ravel())[reached].mean(axis=1))
        centred = remoteness - np.median(remoteness)
        deviation = MAD_TO_DEVIATION * np.median(np.abs(centred))
        scores[members] = centred / max(deviation, SMALLEST_DEVIATION)
    return scores
