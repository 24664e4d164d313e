"""Figures with a count and a 95% interval from resampling people."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats

RESAMPLES = 1000
DRAWS_AT_ONCE = 100
"""Bounds memory on large sets."""


@dataclass(frozen=True)
class Figure:
    value: float
    low: float
    high: float
    count: int
    development: bool = False
    """Whether design choices looked at the same recordings, which flatters a figure."""

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f}), n = {self.count}"


def resample_people(
    measure: Callable[[NDArray[np.intp]], float],
    people: Sequence[str] | NDArray[np.str_],
    *,
    seed: int = 0,
) -> Figure:
    """Apply `measure` to the indices of all rows, then to those of people drawn with replacement.

    A measure returns NaN for a draw on which it is undefined, and that draw is left out.
    """
    if len(people) == 0:
        return Figure(np.nan, np.nan, np.nan, 0)
    rows = np.arange(len(people))
    draws = (times for batch in resampled_weights(np.asarray(people), seed) for times in batch)
    values = np.array([measure(np.repeat(rows, times.astype(int))) for times in draws])
    return figure(measure(rows), values, len(rows), len(np.unique(people)))


def resampled_weights(people: NDArray[np.str_], seed: int = 0) -> Iterator[Floats]:
    """Batches of (draws, rows): how often each row's person was drawn, with replacement."""
    names, owner = np.unique(people, return_inverse=True)
    random = np.random.default_rng(seed)
    for _ in range(RESAMPLES // DRAWS_AT_ONCE):
        drawn = random.integers(len(names), size=(DRAWS_AT_ONCE, len(names)))
        yield np.array([np.bincount(draw, minlength=len(names)) for draw in drawn], float)[:, owner]


def figure(value: float, resampled: Floats, count: int, people: int | None = None) -> Figure:
    """Resamples on which the measure is undefined are left out."""
    defined = resampled[np.isfinite(resampled)]
    low, high = np.percentile(defined, [2.5, 97.5]) if len(defined) else (np.nan, np.nan)
    if low == high and value in (0, 1):
        low, high = exact_interval(value, count if people is None else people)
    return Figure(float(value), float(low), float(high), count)


def exact_interval(value: float, people: int) -> tuple[float, float]:
    """Clopper and Pearson's interval for a share of 0 or 1, where every resample is the same."""
    bound = 0.025 ** (1 / people) if people else 0.0
    return (bound, 1.0) if value else (0.0, 1 - bound)
