"""The networks that look for a murmur or an extra sound in a beat template, run in NumPy.

`processing.training.networks.torch_beat_network` is their trainable twin. Every array holds all the
members of the ensemble along its first axis.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats, Ints
from processing.beats.beat_template import beat_template
from processing.inference.frame_network import Weights
from processing.npz import STARTER_DIR, read_arrays

BEAT_NETWORK_FILE = "beat-networks.npz"
# Each convolution's step over phases and bands.
STRIDES = {"first": (2, 3), "second": (1, 2), "third": (2, 1)}


class BeatScores(NamedTuple):
    """Log-odds."""

    murmur: float
    diastolic: float
    extra_sound: float = -np.inf
    """Networks from before feature version 3 give none."""


@cache
def starter_beat_weights() -> Weights:
    return read_arrays(STARTER_DIR / BEAT_NETWORK_FILE)


def members_without(weights: Weights, fold: int) -> Weights:
    """The members that were trained on nobody of that fold."""
    return {name: values[weights["held_out_fold"] == fold] for name, values in weights.items()}


def scarcity(beats: int) -> float:
    """The networks' second input: a template of few beats is grainy, and earns less trust."""
    return 3 / beats**0.5 - 1


def score_beats(weights: Weights, beat_power: Floats) -> BeatScores:
    placed = _convolve(weights, "first", beat_template(beat_power)[None]) + weights["places"]
    values = _convolve(weights, "third", _convolve(weights, "second", placed))
    doubt = np.full((len(values), 1), scarcity(len(beat_power)), dtype=np.float32)
    pooled = np.hstack([values.mean(axis=(1, 2)), values.max(axis=(1, 2)), doubt])[:, None]
    logits = _dense(weights, "head", np.maximum(_dense(weights, "hidden", pooled), 0))
    return BeatScores(*logits.mean(axis=(0, 1)).tolist())


def _convolve(weights: Weights, name: str, values: Floats) -> Floats:
    """Kernels have shape (members, inputs, phases, bands, outputs). Edges get one zero."""
    members = len(values)
    places = _patch_places(values.shape[1:], weights[f"{name}.kernel"].shape[2:4], STRIDES[name])
    padded = np.hstack([values.reshape(members, -1), np.zeros((members, 1), values.dtype)])
    result = _dense(weights, name, padded.take(places.reshape(-1, places.shape[2]), axis=1))
    return np.maximum(result, 0, out=result).reshape(len(result), *places.shape[:2], -1)


@cache
def _patch_places(shape: tuple[int, ...], size: tuple[int, ...], strides: tuple[int, int]) -> Ints:
    """Where each patch's values lie in a flat input that ends with a zero for the edges."""
    count = int(np.prod(shape))
    places = np.pad(
        np.arange(count).reshape(shape), ((1, 1), (1, 1), (0, 0)), constant_values=count
    )
    patches = sliding_window_view(places, size, axis=(0, 1))[:: strides[0], :: strides[1]]
    return patches.reshape(*patches.shape[:2], -1)


def _dense(weights: Weights, name: str, values: Floats) -> Floats:
    kernel, bias = weights[f"{name}.kernel"], weights[f"{name}.bias"]
    return values @ kernel.reshape(len(kernel), -1, kernel.shape[-1]) + bias[:, None]
