"""The pattern of a recording's beat intervals, in numbers that do not depend on its rate."""

import numpy as np

from processing.arrays import Floats
from processing.beats.segmentation import Segmentation
from processing.beats.semi_markov import S1, S2

# A beat whose S1 to S2 is this far from the usual, in log ratio, was most likely cut wrongly.
ODD_SYSTOLE = 0.3
# An early beat is often faint, so a doubtful beat still counts in the second view.
DOUBTFUL_CLARITY = 0.3
# In log ratio: about a fifth.
ABRUPT_CHANGE = 0.2
SHARES = np.array([0.1, 0.25, 0.5, 0.75, 0.9])
FEWEST_CHANGES = 3
# Each beat is compared with this many after it, which keeps long recordings linear.
NEIGHBOURS = 12


def clear_changes(beats: Segmentation) -> int:
    """How often three clear beats follow one another, so that two intervals can be compared."""
    clear = beats.clear
    return int(np.sum(clear[:-2] & clear[1:-1] & clear[2:]))


def abrupt_changes(beats: Segmentation) -> int:
    """How often an interval differs sharply from the one before it."""
    return int(np.sum(np.abs(np.diff(_log_intervals(beats))) > ABRUPT_CHANGE))


def rhythm_features(beats: Segmentation) -> Floats | None:
    """The intervals in two views: between sure beats, and between doubtful ones too.

    A true change of rhythm shows in both. A missed or invented beat shows mostly in the second.
    None if too few clear beats follow one another.
    """
    if clear_changes(beats) < FEWEST_CHANGES:
        return None
    intervals = _log_intervals(beats)
    intervals -= _middle(intervals[beats.clear[:-1] & beats.clear[1:]])
    systoles = np.log(beats.bounds[:, S2] - beats.bounds[:, S1])
    oddness = np.abs(systoles - _middle(systoles[beats.clear]))
    sure = beats.clear & (oddness < ODD_SYSTOLE)
    heard = beats.confidence * beats.heart >= DOUBTFUL_CLARITY
    views = [np.where(each[:-1] & each[1:], intervals, np.nan) for each in (sure, heard)]
    quality = [sure.mean(), heard.mean(), oddness[heard].mean(), beats.confidence[heard].mean()]
    return np.concatenate([*map(_pattern, views), quality])


def _log_intervals(beats: Segmentation) -> Floats:
    return np.log(np.maximum(np.diff(beats.centres_s), 0.01))


def _pattern(intervals: Floats) -> Floats:
    """`intervals` are log ratios to the usual one, and NaN where unknown."""
    before, after = intervals[:-1], intervals[1:]
    changes = after - before
    count = np.isfinite(changes).sum()
    early = (before < -0.12) & (changes > 0.25) & (after > -0.05)
    # After an early beat of the ventricle, the next one falls where it would have anyway.
    compensated = early & (np.abs(np.exp(before) + np.exp(after) - 2) < 0.12)
    calm = np.convolve(early, np.ones(3), "same") == 0
    later = np.lib.stride_tricks.sliding_window_view(
        np.concatenate([intervals, np.full(NEIGHBOURS, np.nan)]), NEIGHBOURS + 1
    )
    lagged = np.abs(later[:, 1:] - later[:, :1])
    # Early beats repeat the same pairs of intervals. Fibrillation never does.
    likeness = np.fmin.reduce(lagged[:-1] + lagged[1:], axis=1)
    # Breathing changes the interval in the same direction for several beats.
    turns = changes[:-1] * changes[1:]
    sizes = [
        *_quantiles(np.abs(changes)),
        *np.abs(_quantiles(intervals)[[0, 1, 3, 4]]),
        *_quantiles(likeness)[1:4],
        *(_middle(values) for values in (*lagged.T[1:4], np.abs(np.diff(changes)))),
        _middle(np.abs(changes[calm])),
        _middle(np.abs(np.diff(before[early]))),
    ]
    counts = [early.sum(), compensated.sum(), np.sum(intervals > 0.55), np.sum(changes > 0.15)]
    correlation = np.nansum(turns) / (np.nansum(changes**2) + 1e-6)
    shares = np.divide(counts, count + 1)
    amounts = np.log1p(np.minimum([*counts, count], 60))
    return np.concatenate([np.log(np.add(sizes, 0.02)), shares, amounts, [correlation]])


def _quantiles(values: Floats) -> Floats:
    known = np.sort(values[np.isfinite(values)])
    if len(known) == 0:
        return np.zeros(len(SHARES))
    return np.interp(SHARES * (len(known) - 1), np.arange(len(known)), known)


def _middle(values: Floats) -> float:
    known = np.sort(values[np.isfinite(values)])
    return float(known[len(known) // 2]) if len(known) else 0.0
