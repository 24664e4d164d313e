"""The frame network, run in NumPy. Its trainable twin is in `processing.training.networks`."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from processing.arrays import Floats, sigmoid, softmax
from processing.beats.frames import Frames
from processing.npz import STARTER_DIR, read_arrays

# Residual convolutions at the frame rate, at a third of it for context, and at the frame rate.
DILATIONS = {"near": (1, 2), "far": (1, 2, 4, 8, 16, 1, 3), "late": (1, 2, 4)}
STRIDE = 3
STATE_OUTPUTS, SCENE_OUTPUTS = slice(0, 4), slice(4, 8)
SYSTOLIC_OUTPUT, DIASTOLIC_OUTPUT, EXTRA_OUTPUT = 8, 9, 10
OUTPUTS = 11
NETWORK_FILE = "network.npz"

Weights = Mapping[str, Floats]


@cache
def starter_weights() -> Weights:
    return read_arrays(STARTER_DIR / NETWORK_FILE)


def network_input(levels_db: Floats) -> Floats:
    """Compress loud frames, so that a quiet room and a noisy one look more alike."""
    scaled = levels_db / np.float32(8)
    return np.log(scaled + np.sqrt(scaled * scaled + 1))  # As `np.arcsinh`, but much quicker.


def run_network(weights: Weights, levels_db: Floats) -> Frames:
    frames = len(levels_db)
    inputs = np.pad(network_input(levels_db), ((0, -frames % STRIDE), (0, 0)))
    near = _stack(weights, "near", np.maximum(_convolve(weights, "stem", inputs), 0))
    coarse = near.reshape(len(near) // STRIDE, -1)
    far = _stack(weights, "far", np.maximum(_convolve(weights, "down", coarse), 0))
    late = _stack(weights, "late", near + _convolve(weights, "up", far).reshape(near.shape))
    logits = _convolve(weights, "head", late)[:frames]
    return Frames(
        states=softmax(logits[:, STATE_OUTPUTS]),
        scenes=softmax(logits[:, SCENE_OUTPUTS]),
        systolic_logits=logits[:, SYSTOLIC_OUTPUT],
        diastolic_logits=logits[:, DIASTOLIC_OUTPUT],
        extra_sound=sigmoid(logits[:, EXTRA_OUTPUT]),
    )


def _stack(weights: Weights, name: str, values: Floats) -> Floats:
    """Changes `values` in place."""
    for index, dilation in enumerate(DILATIONS[name]):
        change = _convolve(weights, f"{name}.{index}", values, dilation)
        values += np.maximum(change, 0, out=change)
    return values


def _convolve(weights: Weights, name: str, values: Floats, dilation: int = 1) -> Floats:
    """A zero-padded convolution over frames, with a kernel of shape (taps, inputs, outputs)."""
    kernel = weights[f"{name}.kernel"]
    centre = len(kernel) // 2
    result = values @ kernel[centre]
    result += weights[f"{name}.bias"]
    for tap in range(1, centre + 1):
        reach = tap * dilation
        result[reach:] += values[:-reach] @ kernel[centre - tap]
        result[:-reach] += values[reach:] @ kernel[centre + tap]
    return result
