"""A false sample rate in the header, or skipped silence, gives a rate that the heart never had.

Only timings that no heart makes are refused. A real racing, slow or irregular beat must get
through, so some files at the wrong speed do too.
"""

import numpy as np
import soxr

from processing.arrays import Floats, Ints, median
from processing.beats.segmentation import Segmentation, segment
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import FRAME_S, RATE_HZ, band_power, relative_levels
from processing.inference.faults.typical_beat import decibels
from processing.inference.feature_columns import COLUMN, MIN_BEATS
from processing.inference.frame_network import run_network, starter_weights

# From S1 to S2, at 60 a minute. It shortens about as the cube root of the beat's length.
LONGEST_SYSTOLE_S, SHORTEST_SYSTOLE_S, SYSTOLE_EXPONENT = 0.41, 0.205, 0.35
# Above this a systole is only a few frames, too few to measure.
MEASURABLE_BPM = 185
# Slowed right down, S1 and S2 are each taken for a beat, with a second sound that is not there.
SLOW_BPM, MAX_IMBALANCE_DB = 50, 15
VERY_SLOW_BPM, SLOW_VARIATION = 38, 0.12
S1_PHASES, S2_PHASES, SOUND_BANDS = np.r_[0:5, 31], np.r_[13:19], slice(2, 10)
# A slow heart, played three times as fast, is hardly like a heart any more. A file whose header
# has a half to a sixth of its true rate is far more like one.
TRIED_SPEED, TRIED_UNDER_BPM, TRIED_S = 3, 75, 60
MIN_FASTER_CLARITY, CLARITY_GAIN = 0.72, 0.08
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


def is_clearer_when_faster(rate_bpm: float, samples: Floats, beats: Segmentation) -> bool:
    """For the samples at 2,000 Hz that `beats` span."""
    if rate_bpm > TRIED_UNDER_BPM or (clarity := _clarity(beats)) > 1 - 2 * CLARITY_GAIN:
        return False
    faster = soxr.resample(samples[: TRIED_S * RATE_HZ], RATE_HZ * TRIED_SPEED, RATE_HZ)
    heard = segment(run_network(starter_weights(), relative_levels(band_power(faster))))
    needed = max(MIN_FASTER_CLARITY, clarity + CLARITY_GAIN)
    return bool(heard.clear.sum() >= MIN_BEATS and _clarity(heard) > needed)


def _clarity(beats: Segmentation) -> float:
    return float(np.mean(beats.confidence * beats.heart))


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
