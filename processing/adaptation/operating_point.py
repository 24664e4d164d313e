"""From scores to a probability and a threshold, whatever share of a source is diseased."""

from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression

from processing.adaptation.model import SURE, Recipe, evidence, keep_sure
from processing.adaptation.rule import MISS_COST, ONE_SIDED_Z, has_murmur
from processing.arrays import Floats, logit, sigmoid
from processing.inference.rows import Rows
from processing.metrics.proportions import wilson_interval

# The weights of the source's forest and of the starter. Of recipes that tie, the first is taken.
MIXES = {Recipe.THRESHOLD: (0, 1), Recipe.BLEND: (1, 0.25), Recipe.FOREST: (1, 0)}
# Every source's probabilities assume this share of murmurs, about that of the starter's data.
PRIOR = 0.2
# Labels that make no sense must not turn the scores upside down.
LEAST_SLOPE = 0.05
# In log-odds. Counting near misses in part keeps a few recordings from deciding the recipe.
SOFTNESS = 0.25


@dataclass(frozen=True)
class OperatingPoint:
    recipe: Recipe
    weights: Floats
    threshold: float

    def shares(self, votes: Floats, starter_share: Floats) -> Floats:
        return keep_sure(sigmoid(evidence(votes, starter_share) @ self.weights), starter_share)


def best_point(
    rows: Rows, votes: Floats, starter_share: Floats, min_specificity: float
) -> OperatingPoint:
    """The recipe with the lowest cost. `votes` must come from trees that never saw the person."""
    murmur, weights = has_murmur(rows), balanced_weights(rows)
    aim = specificity_aim(rows[~murmur], min_specificity)

    def cost(point: OperatingPoint) -> float:
        margins = logit(point.shares(votes, starter_share)) - logit(point.threshold)
        flagged = sigmoid(margins / SOFTNESS)
        return float(weights @ np.where(murmur, MISS_COST * (1 - flagged), flagged))

    return min((_fit(recipe, rows, votes, starter_share, aim) for recipe in MIXES), key=cost)


def balanced_weights(rows: Rows) -> Floats:
    """Both classes weigh the same in all, and the weights average 1."""
    murmur, weights = has_murmur(rows), rows.weights.astype(float)
    totals = np.where(murmur, weights[murmur].sum(), weights[~murmur].sum())
    return weights / totals * len(rows) / 2


def specificity_aim(normals: Rows, floor: float) -> float:
    """High enough that the floor should hold on new people too: Wilson's upper bound on it.

    One person's recordings are neither independent nor the same, so the count lies between
    that of the people and that of the recordings.
    """
    weights = normals.weights.astype(float)
    count = np.sqrt(len(np.unique(normals.people)) * weights.sum() ** 2 / (weights @ weights))
    return wilson_interval(floor, float(count), ONE_SIDED_Z)[1]


def _fit(
    recipe: Recipe, rows: Rows, votes: Floats, starter_share: Floats, aim: float
) -> OperatingPoint:
    murmur, mix = has_murmur(rows), np.array([*MIXES[recipe], 0.0])
    scores = evidence(votes, starter_share) @ mix
    fitted = LogisticRegression().fit(scores[:, None], murmur, balanced_weights(rows))
    weights = mix * max(fitted.coef_[0, 0], LEAST_SLOPE)
    weights[-1] = fitted.intercept_[0] + logit(PRIOR)
    normals = OperatingPoint(recipe, weights, SURE).shares(votes, starter_share)[~murmur]
    cheapest = float(sigmoid(logit(PRIOR) - np.log(MISS_COST)))
    # Just over the quantile, since a score at the threshold is flagged.
    lowest = _quantile(normals, rows.weights[~murmur], aim) + 1e-6
    return OperatingPoint(recipe, weights, min(max(cheapest, lowest), SURE))


def _quantile(values: Floats, weights: Floats, share: float) -> float:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(share * weights.sum(), below, values[order]))
