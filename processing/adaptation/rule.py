"""Whether a source's candidate may serve it: a lower expected cost, within two limits."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from processing.arrays import Floats, Mask
from processing.inference.rows import Rows
from processing.metrics.auroc import auroc
from processing.vocabulary import Finding

# Missing 1 more in 100 murmurs is taken to be as bad as alarming 2 more in 100 healthy recordings.
MISS_COST = 2
ONE_SIDED_Z = 1.645
# A gain that is certain but smaller than this is not worth changing the model for.
SMALLEST_GAIN = 0.02
# Against the starter, so that small losses cannot add up over many promotions.
MAX_SENSITIVITY_LOSS = 0.03
# With and without the finding. Fewer would leave some trees with one or two people of a class.
FEWEST_PEOPLE = 5
# How well the starter must rank a source's labels. A murmur is audible, so its labels must agree
# with the starter more than chance does. A diagnosis may be silent, but not the wrong way round.
MIN_MURMUR_AUROC, MIN_DIAGNOSIS_AUROC = 0.6, 0.45


class Ground(StrEnum):
    """Why a source's candidate passed, or did not."""

    GAIN = "gain"
    UNSURE = "unsure"
    NO_GAIN = "no_gain"
    UNDER_FLOOR = "under_floor"
    BEHIND_STARTER = "behind_starter"
    DOUBTFUL_LABELS = "doubtful_labels"


@dataclass(frozen=True)
class Rates:
    sensitivity: float
    specificity: float

    @classmethod
    def of(cls, rows: Rows, flagged: Mask) -> "Rates":
        murmur = has_murmur(rows)
        found = np.average(flagged[murmur], weights=rows.weights[murmur])
        cleared = np.average(~flagged[~murmur], weights=rows.weights[~murmur])
        return cls(float(found), float(cleared))

    @property
    def cost(self) -> float:
        return MISS_COST * (1 - self.sensitivity) + 1 - self.specificity


@dataclass(frozen=True)
class Gain:
    """The fall in expected cost, and its standard error."""

    value: float
    error: float

    @classmethod
    def of(cls, rows: Rows, before: Mask, after: Mask) -> "Gain":
        murmur, weights = has_murmur(rows), rows.weights.astype(float)
        worth = np.where(murmur, MISS_COST / weights[murmur].sum(), -1 / weights[~murmur].sum())
        pulls = weights * worth * (after.astype(float) - before)
        # Summed by person and not centred, as in `paired_tests`.
        by_person = np.bincount(np.unique(rows.people, return_inverse=True)[1], pulls)
        return cls(float(pulls.sum()), float(np.linalg.norm(by_person)))

    @property
    def is_clear(self) -> bool:
        return self.value > max(ONE_SIDED_Z * self.error, SMALLEST_GAIN)


@dataclass(frozen=True)
class Ruling:
    ground: Ground
    live: Rates
    candidate: Rates
    starter: Rates
    gain: Gain

    @property
    def promote(self) -> bool:
        return self.ground == Ground.GAIN


def has_murmur(rows: Rows) -> Mask:
    return rows.findings == Finding.MURMUR


def labels_are_doubtful(rows: Rows, starter_share: Floats, *, learns_abnormal: bool) -> bool:
    """Cross-validation cannot see that labels are reversed, since a forest learns those as well."""
    least = MIN_DIAGNOSIS_AUROC if learns_abnormal else MIN_MURMUR_AUROC
    return auroc(has_murmur(rows), starter_share) < least


def decide(
    rows: Rows, *, live: Mask, candidate: Mask, starter: Mask, min_specificity: float
) -> Ruling:
    """Each mask is what a model flagged without having been trained on that row's person."""
    before, after, first = (Rates.of(rows, flagged) for flagged in (live, candidate, starter))
    gain = Gain.of(rows, live, candidate)
    if gain.value <= SMALLEST_GAIN:
        ground = Ground.NO_GAIN
    elif after.specificity < min_specificity:
        ground = Ground.UNDER_FLOOR
    elif after.cost > first.cost or after.sensitivity < first.sensitivity - MAX_SENSITIVITY_LOSS:
        ground = Ground.BEHIND_STARTER
    else:
        ground = Ground.GAIN if gain.is_clear else Ground.UNSURE
    return Ruling(ground, before, after, first, gain)
