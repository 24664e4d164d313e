"""Array types and helpers that the engine's stages share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def runs(mask: Mask) -> Ints:
    """The start and the exclusive end of each run of True, shape (runs, 2)."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def sigmoid(logits: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(logits / 2)


def logit(probabilities: ArrayLike) -> Floats:
    """Finite even at 0 and 1."""
    bounded = np.clip(np.asarray(probabilities, dtype=float), 1e-9, 1 - 1e-9)
    return np.log(bounded / (1 - bounded))


def softmax(logits: Floats) -> Floats:
    # NumPy is slow to reduce a short last axis, so that axis goes first.
    classes = np.ascontiguousarray(logits.T)
    odds = np.exp(classes - classes.max(axis=0))
    return (odds / odds.sum(axis=0)).T


def median(values: NDArray[Any]) -> Any:
    """Along the first axis, without the checks that make `np.median` slow on small arrays."""
    ordered = np.sort(values, axis=0)
    return (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2


def moving_mean(values: Floats, width: int) -> Floats:
    """The mean over an odd, centred window that shrinks at the ends."""
    totals = np.concatenate([[0.0], np.cumsum(values, dtype=np.float64)])
    at = np.arange(len(values))
    first, last = np.maximum(at - width // 2, 0), np.minimum(at + width // 2 + 1, len(values))
    return (totals[last] - totals[first]) / (last - first)


def share(part: ArrayLike, whole: ArrayLike, otherwise: float = np.nan) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(whole, 0), otherwise, np.divide(part, whole))
