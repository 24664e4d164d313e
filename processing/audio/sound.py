"""Decoded audio."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Sound:
    samples: NDArray[np.float32]
    """Mono and finite, at the file's own level: full scale is 1."""
    rate_hz: int
    clipped_share: float = 0.0
    """The share of the original samples that sit flat against the file's peak."""
    source_rate_hz: int | None = None
    """The file's own rate, or the lowest of them. Resampling adds nothing above half of it."""
    channel: int | None = None
    """Counted from 1 through all of the file's tracks. None unless they hold different sounds."""

    @property
    def duration_s(self) -> float:
        return len(self.samples) / self.rate_hz


Decoder = Callable[[Path, int], Sound]
"""`decode`, or a stand-in that runs it under limits. Takes a file and the rate wanted."""
