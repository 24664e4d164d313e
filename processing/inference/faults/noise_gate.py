"""A noise gate keeps S1 and S2 and silences what lies between them, a murmur too.

Deep silence alone does not show one, as a studio's teaching clip has it as well. There each sound
dies away; a gate cuts it off.
"""

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.spectrum import HOP
from processing.inference.faults.typical_beat import MOST_BEATS, decibels

SYSTOLE, DIASTOLE, MURMUR_BANDS = slice(6, 13), slice(20, 31), slice(3, 18)
# From the loudest phase of the beat to the quietest. Few real recordings pass the second.
MIN_DEPTH_DB, UNNATURAL_DEPTH_DB = 30, 42
# A gate that only turns the gaps down leaves a murmur over diastole, but too faint to score.
BURIED_MURMUR_DB = 4
# The drop within 20 ms that no chest makes: half of the depth, within these limits.
CUT_SHARE, CUT_LIMITS_DB = 0.5, (22, 27)
# The peaks of S1 and S2 fall steeply by themselves.
PEAK_DB = 12
STEP = HOP // 2
# Synthesised beats repeat exactly. A recording that a gate cut holds noise, and does not.
REPEATED_CORRELATION, COMPARED_BEATS = 0.97, 6


def is_gated(samples: Floats, bounds: Ints, typical: Floats) -> bool:
    """For samples at 2,000 Hz, their clear beats' bounds in frames, and their `typical_power`."""
    total_db = decibels(typical.sum(axis=1))
    depth_db = total_db.max() - total_db[DIASTOLE].min()
    if depth_db < MIN_DEPTH_DB:
        return False
    murmur_db = decibels(typical[:, MURMUR_BANDS]).mean(axis=1)
    buried_db = murmur_db[SYSTOLE].min() - murmur_db[DIASTOLE].min()
    if depth_db > UNNATURAL_DEPTH_DB and buried_db > BURIED_MURMUR_DB:
        return True
    slopes = np.diff(samples, append=samples[-1]).astype(np.float64)
    cut = _steepest_drop_db(slopes, bounds) > np.clip(CUT_SHARE * depth_db, *CUT_LIMITS_DB)
    return bool(cut) and not _repeats_exactly(slopes, bounds)


def _steepest_drop_db(slopes: Floats, bounds: Ints) -> float:
    """In the median beat."""
    steps = np.square(slopes[: len(slopes) // STEP * STEP]).reshape(-1, STEP)
    # Rounding to 16 bits leaves about this much.
    levels_db = decibels(steps.mean(axis=1) + 1e-11)
    spans = bounds[:: -(-len(bounds) // MOST_BEATS), [0, -1]] * (HOP // STEP)
    beats_db = [levels_db[first : last + 2] for first, last in spans]
    floor_db, peak_db = np.quantile(np.concatenate(beats_db), [0.15, 0.97])
    clipped = (np.clip(each, floor_db, peak_db - PEAK_DB) for each in beats_db)
    return float(np.median([(each[:-2] - each[2:]).max(initial=0) for each in clipped]))


def _repeats_exactly(slopes: Floats, bounds: Ints) -> bool:
    """Whether each S1 has the waveform of the next, once they are lined up."""
    spans, reach = bounds[:COMPARED_BEATS, :2] * HOP, 3 * HOP
    slopes = np.pad(slopes[: spans.max() + 20 * HOP], (reach, 40 * HOP))
    likeness = []
    for (first, last), following in zip(spans[:-1], spans[1:, 0], strict=True):
        own = slopes[reach + first : reach + last]
        near = slopes[following : following + len(own) + 2 * reach]
        energies = np.correlate(near**2, np.ones(len(own))) * (own @ own)
        likeness.append((np.correlate(near, own) / np.sqrt(energies + 1e-30)).max())
    return bool(np.median(likeness) > REPEATED_CORRELATION)
