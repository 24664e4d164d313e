"""What the original samples show, and resampling would hide: broken values and clipping."""

import numpy as np
from numpy.typing import NDArray

# Some editors store floats on the scale of 32-bit integers. Anything larger is damage.
LARGEST_SAMPLE = 2.0**31
# A lossy codec turns a top that was clipped at full scale into a ripple between these levels.
RIPPLE_LOW, RIPPLE_HIGH = 0.9, 1.5
# The two rails differ slightly, and so do the tops left by a limiter.
NEAR_PEAK = 0.99


class LevelMeter:
    def __init__(self) -> None:
        self.peak = 0.0
        """The largest sample of any block that was not constant."""
        self._frames = 0
        self._flat_tops: list[tuple[float, int]] = []

    def take(self, samples: NDArray[np.float32]) -> None:
        """Measure a block of (frames, channels), and silence its broken values in place."""
        low, high = float(samples.min()), float(samples.max())
        if not -LARGEST_SAMPLE <= low <= high <= LARGEST_SAMPLE:
            samples[~(np.abs(samples) <= LARGEST_SAMPLE)] = 0
            low, high = float(samples.min()), float(samples.max())
        self._frames += len(samples)
        peak = max(-low, high)
        if 1 < peak < RIPPLE_HIGH:
            self._note(1.0, int((np.abs(samples) > RIPPLE_LOW).sum(axis=0).max()))
        # A constant offset is silence, however far from zero it sits.
        elif low < high and peak >= NEAR_PEAK * self.peak:
            tops = [top for top in (min(low, 0), max(high, 0)) if abs(top) >= NEAR_PEAK * peak]
            self._note(peak, sum(_count_flat(samples, top) for top in tops))

    def _note(self, peak: float, count: int) -> None:
        self.peak = max(self.peak, peak)
        self._flat_tops.append((peak, count))

    @property
    def clipped_share(self) -> float:
        flat = sum(count for peak, count in self._flat_tops if peak >= NEAR_PEAK * self.peak)
        return flat / max(self._frames, 1)


def _count_flat(samples: NDArray[np.float32], top: float) -> int:
    """Samples at a signed peak that repeat the one before, in the channel that has most."""
    channels = samples.shape[1]
    values = samples.ravel()
    reaches = np.greater_equal if top > 0 else np.less_equal
    before = np.flatnonzero(reaches(values[channels:], NEAR_PEAK * top))
    flat = values[before] == values[before + channels]
    return int(np.bincount(before[flat] % channels, minlength=1).max())
