"""Cohen's kappa: how far two raters agree beyond chance."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

Z_95 = 1.96


@dataclass(frozen=True)
class Agreement:
    count: int
    share: float | None = None
    """Of pairs that agree."""
    kappa: float | None = None
    """Undefined when both raters always give one and the same answer."""
    low: float | None = None
    high: float | None = None


def agreement_of(pairs: Iterable[tuple[str, str]]) -> Agreement:
    """The 95% interval is Cohen's approximation (1960), which has no width at full agreement."""
    table = Counter(pairs)
    count = table.total()
    if not count:
        return Agreement(0)
    first: Counter[str] = Counter()
    second: Counter[str] = Counter()
    for (one, other), times in table.items():
        first[one] += times
        second[other] += times
    observed = sum(table[answer, answer] for answer in first) / count
    by_chance = sum(first[answer] * second[answer] for answer in first) / count**2
    if by_chance == 1:
        return Agreement(count, observed)
    kappa = (observed - by_chance) / (1 - by_chance)
    margin = Z_95 * math.sqrt(observed * (1 - observed) / count) / (1 - by_chance)
    if not margin:
        return Agreement(count, observed, kappa)
    return Agreement(count, observed, kappa, max(kappa - margin, -1), min(kappa + margin, 1))
