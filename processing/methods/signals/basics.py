"""Small steps that several front ends share."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from processing.arrays import Floats

TINY = 1e-30
"""Keeps logarithms and ratios finite in digital silence, far below any recorded level."""


def peak_normalised(samples: Floats) -> Floats:
    return samples.astype(np.float64) / max(float(np.abs(samples).max(initial=0)), TINY)


def at_least(samples: Floats, length: int) -> Floats:
    """Pad with silence up to `length` samples."""
    return np.pad(samples, (0, length - len(samples))) if len(samples) < length else samples


def half_overlapping(samples: Floats, width: int) -> Floats:
    """A (windows, width) view, with at least one window."""
    return sliding_window_view(at_least(samples, width), width)[:: width // 2]


def decibels(power: Floats | float) -> Floats:
    return 10 * np.log10(np.maximum(np.asarray(power, dtype=np.float64), TINY))


def entropy_bits(weights: NDArray[np.number]) -> float:
    shares = weights[weights > 0] / max(float(weights.sum()), TINY)
    return float(-(shares * np.log2(shares)).sum())
