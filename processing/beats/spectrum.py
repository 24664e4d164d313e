"""The front end: band levels above each band's own floor.

Subtracting the floor removes the gain and the frequency response of the device.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from processing.arrays import Floats, Mask, runs

RATE_HZ = 2000
WINDOW = 100
HOP = 40
FRAME_S = HOP / RATE_HZ
BANDS = 24
# Below 20 Hz is handling; above 800 Hz, resamplers and stethoscopes differ more than hearts do.
BAND_EDGES_HZ = np.geomspace(20 + 200, 800 + 200, BANDS + 2) - 200
BAND_CENTRES_HZ = BAND_EDGES_HZ[1:-1]

# A murmur can fill well over half of each beat, so the median would not be the floor.
FLOOR_QUANTILE = 0.3
FLOOR_FRAMES = 300
# A band 75 dB under the loud frames holds only rounding and codec residue.
RESIDUE_RATIO = 10**-7.5
SILENCE_RATIO = 1e-7
LONGEST_PAUSE_FRAMES = 75
LOWEST_DB, HIGHEST_DB = -15.0, 60.0
# Few enough to stay in the processor's cache.
FRAMES_AT_ONCE = 256


@cache
def transforms(length: int = WINDOW) -> tuple[Floats, Floats]:
    """A windowed Fourier basis that is blind to offset and drift, and the bands' weights."""
    bins_hz = np.arange(1, 52) * RATE_HZ / 128
    window = np.hanning(length + 2)[1:-1, None]
    angles = 2 * np.pi * np.outer(np.arange(length) / RATE_HZ, bins_hz)
    basis = np.hstack([np.cos(angles), np.sin(angles)]) * window
    trends = np.vander(np.linspace(-1, 1, length), 2)
    basis -= window * trends @ np.linalg.solve(trends.T @ (window * trends), trends.T @ basis)
    weights = np.stack(
        [np.interp(bins_hz, BAND_EDGES_HZ[band : band + 3], [0, 1, 0]) for band in range(BANDS)], 1
    )
    weights /= weights.sum(axis=0) * np.sum(window**2)
    return basis.astype(np.float32), np.vstack([weights, weights]).astype(np.float32)


def band_power(samples: Floats, hop: int = HOP, window: int = WINDOW) -> Floats:
    """Power of samples at 2,000 Hz, shape (frames, BANDS). Frame i is centred on sample i * hop."""
    basis, weights = transforms(window)
    samples = samples if len(samples) else np.zeros(1)
    padded = np.pad(np.asarray(samples, np.float32), window // 2, "reflect", reflect_type="odd")
    frames = sliding_window_view(padded, window)[::hop]
    power = np.empty((len(frames), BANDS), dtype=np.float32)
    for first in range(0, len(frames), FRAMES_AT_ONCE):
        part = slice(first, first + FRAMES_AT_ONCE)
        waves = np.ascontiguousarray(frames[part]) @ basis
        np.matmul(np.square(waves, out=waves), weights, out=power[part])
    return power


@cache
def band_groups(count: int) -> Floats:
    """Shape (BANDS, count). A product with it sums neighbouring bands, faster than `sum` does."""
    return np.repeat(np.eye(count, dtype=np.float32), BANDS // count, axis=0)


def sounding(power: Floats) -> Mask:
    """All but digital silence. A short silence stays: a noise gate leaves one between beats."""
    total = _total(power)
    counted = np.ones(len(total), dtype=bool)
    for first, last in runs(total < SILENCE_RATIO * _loud_power(total)):
        if last - first > LONGEST_PAUSE_FRAMES or first == 0 or last == len(total):
            counted[first:last] = False
    return counted


def relative_levels(power: Floats) -> Floats:
    """Decibels above each band's running floor, shape (frames, BANDS)."""
    residue = RESIDUE_RATIO * _loud_power(_total(power)) + 1e-20
    levels = 10 * np.log10(power + np.float32(residue))
    return np.clip(levels - _running_floor(levels, sounding(power)), LOWEST_DB, HIGHEST_DB)


def _total(power: Floats) -> Floats:
    return power @ band_groups(1)[:, 0]


def _loud_power(total: Floats) -> float:
    """Of the frames with any sound, however much silence surrounds them."""
    return float(_quantile(total[total >= 1e-12 * total.max()], 0.95))


def _running_floor(levels: Floats, counted: Mask) -> Floats:
    frames = np.flatnonzero(counted)
    if len(frames) <= FLOOR_FRAMES:
        return _quantile(levels[frames], FLOOR_QUANTILE)
    windows = int(np.ceil(2 * len(frames) / FLOOR_FRAMES)) - 1
    starts = np.linspace(0, len(frames) - FLOOR_FRAMES, windows).astype(int)
    # With time as the last axis, each sort runs over memory that lies together.
    places = frames[starts[:, None] + np.arange(FLOOR_FRAMES)]
    pieces = np.ascontiguousarray(levels.T).take(places, axis=1)
    pieces.sort()
    floors = pieces[:, :, int(FLOOR_QUANTILE * (FLOOR_FRAMES - 1))].T.copy()
    place = np.interp(np.arange(len(levels)), frames[starts + FLOOR_FRAMES // 2], range(windows))
    before = np.minimum(place.astype(int), windows - 2)
    share = (place - before).astype(np.float32)[:, None]
    return floors.take(before, 0) * (1 - share) + floors.take(before + 1, 0) * share


def _quantile(values: Floats, share: float) -> Floats:
    """Along the first axis, and many times faster than `np.quantile` on small arrays."""
    return np.sort(values, axis=0)[int(share * (len(values) - 1))]
