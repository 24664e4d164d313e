"""The pieces in which audio is read, so that a long file is never in memory whole."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# Small enough to stay in the processor's cache, large enough to hide Python's overhead.
BLOCK_FRAMES = 2**15


@dataclass(frozen=True)
class Block:
    samples: NDArray[np.float32]
    """Shaped (frames, channels), and never empty."""
    rate_hz: int

    @property
    def shape(self) -> tuple[int, int]:
        """The rate and the number of channels, either of which can change within a file."""
        return self.rate_hz, self.samples.shape[1]


def to_float(samples: NDArray[np.generic]) -> NDArray[np.float32]:
    """Samples of any width, scaled so that full scale is 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        floats = np.ascontiguousarray(samples, dtype=np.float32)
    if samples.dtype.kind != "f":
        floats *= 2.0 ** (1 - 8 * samples.itemsize)
    if samples.dtype.kind == "u":
        floats -= 1
    return floats
