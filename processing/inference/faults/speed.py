"""A false sample rate in the header, or skipped silence, gives a rate that the heart never had.

Only timings that no heart makes are refused. A real racing, slow or irregular beat must get
through, so some files at the wrong speed do too.
"""

import numpy as np

from processing.arrays import Floats, Ints, median
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import FRAME_S
from processing.inference.faults.typical_beat import decibels
from processing.inference.feature_columns import COLUMN

# From S1 to S2, at 60 a minute. It shortens about as the cube root of the beat's length.
LONGEST_SYSTOLE_S, SHORTEST_SYSTOLE_S, SYSTOLE_EXPONENT = 0.41, 0.205, 0.35
# Above this a systole is only a few frames, too few to measure.
MEASURABLE_BPM = 185
# Slowed right down, S1 and S2 are each taken for a beat, with a second sound that is not there.
SLOW_BPM, MAX_IMBALANCE_DB = 50, 15
VERY_SLOW_BPM, SLOW_VARIATION = 38, 0.12
S1_PHASES, S2_PHASES, SOUND_BANDS = np.r_[0:5, 31], np.r_[13:19], slice(2, 10)
# Skipping cuts into systole, which a real heart keeps steady however uneven its beat. Each row
# holds a rate, and the variation of the beat and spread of systole that are too much above it.
SKIPPING = ((105, 0.1, 0.13), (150, 0.07, 0.09))
# In a noisier recording it is the segmenter that wavers, and no pause is quiet enough to skip.
MIN_SKIPPING_DEPTH_DB = 20


def has_wrong_speed(rate_bpm: float, bounds: Ints, row: Floats, typical: Floats) -> bool:
    """For the clear beats' bounds in frames, their feature row and their `typical_power`."""
    doubled = bounds[:, S2] + bounds[:, DIASTOLE] - bounds[:, S1] - bounds[:, SYSTOLE]
    systole_s = median(doubled) / 2 * FRAME_S * (rate_bpm / 60) ** SYSTOLE_EXPONENT
    if rate_bpm < MEASURABLE_BPM and not SHORTEST_SYSTOLE_S <= systole_s <= LONGEST_SYSTOLE_S:
        return True
    if rate_bpm < VERY_SLOW_BPM and row[COLUMN["variation"]] > SLOW_VARIATION:
        return True
    return rate_bpm < SLOW_BPM and _imbalance_db(typical) > MAX_IMBALANCE_DB


def skips_silence(rate_bpm: float, row: Floats, typical: Floats) -> bool:
    total_db = decibels(typical.sum(axis=1))
    return bool(np.ptp(total_db) > MIN_SKIPPING_DEPTH_DB) and any(
        rate_bpm > fast_bpm
        and row[COLUMN["variation"]] > variation
        and row[COLUMN["systole_spread"]] > spread
        for fast_bpm, variation, spread in SKIPPING
    )


def _imbalance_db(typical: Floats) -> float:
    excess = np.maximum(typical - median(typical), 0)[:, SOUND_BANDS].sum(axis=1)
    return float(abs(decibels(excess[S1_PHASES].max()) - decibels(excess[S2_PHASES].max())))
