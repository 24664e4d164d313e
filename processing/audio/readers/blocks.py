"""The pieces in which audio is read, so that a long file is never in memory whole."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# glibc returns freed memory to the system, to be paged in again for each block, until it has once
# freed a larger piece. That paging is a third of the time that a WAV takes to decode.
np.empty(2**23, np.uint8)


class Format(NamedTuple):
    rate_hz: int
    channels: int


@dataclass(frozen=True)
class Block:
    samples: NDArray[np.float32]
    """Shaped (frames, channels), and never empty."""
    rate_hz: int

    @property
    def format(self) -> Format:
        """It can change within a file."""
        return Format(self.rate_hz, self.samples.shape[1])


def to_float(samples: NDArray[np.generic]) -> NDArray[np.float32]:
    """Samples of any width, scaled so that full scale is 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        floats = np.ascontiguousarray(samples, dtype=np.float32)
    if samples.dtype.kind != "f":
        floats *= 2.0 ** (1 - 8 * samples.itemsize)
    if samples.dtype.kind == "u":
        floats -= 1
    return floats
