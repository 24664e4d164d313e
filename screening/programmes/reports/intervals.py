"""95% intervals that need no resampling, for a report that opens at once."""

from collections.abc import Sequence
from math import nan
from statistics import NormalDist, median

from processing.metrics.bootstrap import Figure
from processing.metrics.proportions import wilson_interval

TAIL = 0.025
Z = NormalDist().inv_cdf(1 - TAIL)


def share(count: int, total: int, effective_total: float | None = None) -> Figure:
    """With Wilson's score interval."""
    if not total:
        return Figure(nan, nan, nan, 0)
    value = count / total
    return Figure(value, *wilson_interval(value, effective_total or total, Z), total)


def clustered_share(people: Sequence[tuple[int, int]]) -> Figure:
    """From each person's count and total. One restless child spoils several takes, so the
    interval is that of as many independent takes as would vary as much."""
    count, total = sum(each[0] for each in people), sum(each[1] for each in people)
    if len(people) < 2 or count in (0, total):
        return share(count, total, len(people))
    value = count / total
    spread = sum((some - value * all_) ** 2 for some, all_ in people) / total**2
    variance = spread * len(people) / (len(people) - 1)
    return share(count, total, min(value * (1 - value) / variance, total) if variance else total)


def median_of(values: Sequence[float]) -> Figure:
    """With the interval between two order statistics. Fewer than six values have none."""
    if not values:
        return Figure(nan, nan, nan, 0)
    ordered, size = sorted(values), len(values)
    # The most values that can be left out at each end, by the binomial distribution.
    outside, ways, below, limit = -1, 1, 1, 2**size // round(1 / TAIL)
    while below <= limit:
        outside += 1
        ways = ways * (size - outside) // (outside + 1)
        below += ways
    low, high = (ordered[outside], ordered[-1 - outside]) if outside >= 0 else (nan, nan)
    return Figure(median(ordered), low, high, size)
