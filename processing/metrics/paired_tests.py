"""The difference between two models on the same recordings, with its error.

One person's recordings rise and fall together, so errors are summed by person before they are
squared: Obuchowski's method for clustered data, applied to shares and to DeLong's placements.
"""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Mask
from processing.inference.rows import Rows, Texts
from processing.metrics.auroc import placements


@dataclass(frozen=True)
class Difference:
    live: float
    candidate: float
    error: float
    """The standard error of `change`."""
    recordings: int
    people: int

    @property
    def change(self) -> float:
        return self.candidate - self.live


def share_difference(rows: Rows, live: Mask, candidate: Mask) -> Difference:
    """The weighted share of `rows` that each model got right."""
    shares = rows.weights.astype(float) / rows.weights.sum(dtype=float)
    # Not centred, as in McNemar's test: otherwise a few people who all improve would look certain.
    pulls = shares * (candidate.astype(float) - live)
    return _difference(float(shares @ live), float(shares @ candidate), pulls, rows.people)


def auroc_difference(rows: Rows, truth: Mask, live: Floats, candidate: Floats) -> Difference:
    weights = rows.weights.astype(float)
    shares = weights / np.where(truth, weights[truth].sum(), weights[~truth].sum())
    before, after = (_both_placements(truth, scores, shares[None]) for scores in (live, candidate))
    areas = [float(shares[truth] @ places[truth]) for places in (before, after)]
    return _difference(areas[0], areas[1], shares * (after - before), rows.people)


def _both_placements(truth: Mask, scores: Floats, weights: Floats) -> Floats:
    """For each row, the share of the other class that it is ranked correctly against."""
    places = np.empty(len(truth))
    places[truth] = placements(scores, truth, ~truth, weights)[0]
    places[~truth] = placements(-scores, ~truth, truth, weights)[0]
    return places


def _difference(live: float, candidate: float, pulls: Floats, people: Texts) -> Difference:
    names, owner = np.unique(people, return_inverse=True)
    error = float(np.linalg.norm(np.bincount(owner, pulls)))
    return Difference(live, candidate, error, len(people), len(names))
