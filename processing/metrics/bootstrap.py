"""Figures with a count and a 95% interval from resampling people."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

RESAMPLES = 1000


@dataclass(frozen=True)
class Figure:
    value: float
    low: float
    high: float
    count: int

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
    _, owner, sizes = np.unique(np.asarray(people), return_inverse=True, return_counts=True)
    rows = np.arange(len(owner))
    draws = np.random.default_rng(seed).multinomial(
        len(sizes), np.full(len(sizes), 1 / len(sizes)), size=RESAMPLES
    )
    values = np.array([measure(np.repeat(rows, times[owner])) for times in draws])
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [2.5, 97.5]) if len(values) else (np.nan, np.nan)
    return Figure(float(measure(rows)), float(low), float(high), len(rows))
