"""How much each labelled recording counts."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from processing.arrays import Floats

Stratum = TypeVar("Stratum", bound=Hashable)

# Twice what a 5% sample needs. Beyond it, a few recordings would decide every figure.
MAX_REVIEW_RATIO = 40
# Two checks of four sites. More of the same heart teaches little.
MAX_RECORDINGS_A_PERSON = 8
CAPPING_ROUNDS = 100


def review_weights(strata: Sequence[Stratum], reviewed_shares: Mapping[Stratum, float]) -> Floats:
    """Undo the uneven chance of being reviewed: each row weighs the inverse of its stratum's share.

    The weights average 1, so that the rows together count as many as they are.
    """
    if not strata:
        return np.ones(0)
    weights = 1 / np.array([reviewed_shares[stratum] for stratum in strata])
    weights = np.minimum(weights, weights.min() * MAX_REVIEW_RATIO)
    return weights / weights.mean()


def person_weights(people: Sequence[str]) -> Floats:
    counts = Counter(people)
    return np.array([min(1.0, MAX_RECORDINGS_A_PERSON / counts[person]) for person in people])


def cap_contributors(
    weights: Floats, contributors: Sequence[str], max_shares: Floats, *, other_weight: float
) -> Floats:
    """Scale rows down until no contributor has more than their share of the final total.

    `max_shares` gives, for each row, its contributor's limit. `other_weight` is the starter's.
    """
    _, first, owner = np.unique(np.asarray(contributors), return_index=True, return_inverse=True)
    given = capped = np.bincount(owner, weights)
    # Capping one contributor shrinks the total, and with it everyone's limit.
    for _round in range(CAPPING_ROUNDS):
        capped = np.minimum(given, max_shares[first] * (other_weight + capped.sum()))
    return weights * (capped / given)[owner]
