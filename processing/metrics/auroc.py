"""The area under the ROC curve.

scikit-learn's gives one area a call. Bootstraps need a thousand weightings at once, and paired
tests need each row's part in the area, so this is NumPy. A test holds it to scikit-learn's.
"""

import numpy as np

from processing.arrays import Floats, Mask, share


def auroc(truth: Mask, scores: Floats) -> float:
    """NaN without both classes."""
    return float(weighted_auroc(scores, truth, ~truth, np.ones((1, len(truth))))[0])


def weighted_auroc(scores: Floats, positive: Mask, negative: Mask, weights: Floats) -> Floats:
    """One area for each weighting of the rows. `weights` has shape (weightings, rows)."""
    wins = weights[:, positive] * placements(scores, positive, negative, weights)
    return share(wins.sum(axis=1), weights[:, positive].sum(axis=1))


def placements(scores: Floats, positive: Mask, negative: Mask, weights: Floats) -> Floats:
    """For each positive row, the share of the negatives that it outscores. A tie counts half."""
    order = np.flatnonzero(negative)[np.argsort(scores[negative])]
    running = np.pad(weights[:, order].cumsum(axis=1), ((0, 0), (1, 0)))
    under = running[:, np.searchsorted(scores[order], scores[positive], "left")]
    not_over = running[:, np.searchsorted(scores[order], scores[positive], "right")]
    return share((under + not_over) / 2, running[:, -1:])
