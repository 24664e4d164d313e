"""A quick first step down from a phone's sample rate, which leaves soxr a sixth of the work."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

# The step ends this many times above the rate wanted, so a short filter will do.
HEADROOM = 2
# It ends no lower, so that the engine and the copy for playback can share it.
LOWEST_HZ = 8000
# Each row of input gives this many samples, and the filter is as long as a row.
ROW_OUTPUTS = 12
# What would fold into the wanted band is then over 90 dB down.
KAISER_BETA = 9.5


def first_factor(from_hz: int, to_hz: int) -> int:
    """1 if there is no room for a first step."""
    return max(from_hz // max(HEADROOM * to_hz, LOWEST_HZ), 1)


class Decimator:
    """Keeps one low-passed sample in `factor`, without delay, by one matrix product a piece."""

    def __init__(self, factor: int, channels: int) -> None:
        self._factor, self._row = factor, factor * ROW_OUTPUTS
        self._waiting = np.zeros((channels, self._row // 2), np.float32)
        self._unfinished = np.zeros((channels, 0, 2 * ROW_OUTPUTS), np.float32)
        self._taken = self._given = 0

    def take(self, piece: NDArray[np.float32], *, last: bool) -> NDArray[np.float32]:
        """Pieces in and out are shaped (frames, channels)."""
        channels, waiting = self._waiting.shape
        # Only the row that spans two pieces is copied. Copying all would double the cost.
        filling = -waiting % self._row
        parts = [np.hstack([self._waiting, piece[:filling].T]), piece[filling:].T]
        if last:
            parts = [np.pad(np.hstack(parts), ((0, 0), (0, 3 * self._row)))]
        shares, left_over = [self._unfinished], []
        for part in parts:
            rows = part.shape[1] // self._row
            whole = np.ascontiguousarray(part[:, : rows * self._row])
            shares.append(whole.reshape(channels, rows, self._row) @ _taps(self._factor))
            left_over.append(part[:, rows * self._row :])
        joined = np.concatenate(shares, axis=1)
        self._waiting, self._unfinished = np.hstack(left_over), joined[:, -1:].copy()
        own, following = joined[:, :-1, :ROW_OUTPUTS], joined[:, 1:, ROW_OUTPUTS:]
        kept = (own + following).reshape(channels, -1)
        self._taken += len(piece)
        if last:
            kept = kept[:, : round(self._taken / self._factor) - self._given]
        self._given += kept.shape[1]
        return np.ascontiguousarray(kept.T)


@cache
def _taps(factor: int) -> NDArray[np.float32]:
    """A row's weights in its own outputs, and then in those of the row before."""
    row = factor * ROW_OUTPUTS
    taps = np.sinc(np.arange(row + 1) / factor - ROW_OUTPUTS / 2) * np.kaiser(row + 1, KAISER_BETA)
    weights = np.zeros((2 * row, ROW_OUTPUTS), np.float32)
    for output in range(ROW_OUTPUTS):
        weights[output * factor :][: row + 1, output] = taps / taps.sum()
    return np.hstack([weights[:row], weights[row:]])
