"""Fast automatic gain turns S1 and S2 down and the gaps up, so that noise swells like a murmur.

Its mark is in the highest bands, which hold little but steady noise: that dips at the heart sounds
and recovers through diastole. A murmur only ever adds to the noise, and mostly in lower bands.
"""

import numpy as np

from processing.arrays import Floats
from processing.inference.faults.typical_beat import decibels

# About 45 to 150, 150 to 400, and 400 to 800 Hz.
BAND_GROUPS = (slice(1, 7), slice(7, 15), slice(15, None))
SYSTOLE, EARLY_DIASTOLE, LATE_DIASTOLE = slice(5, 12), slice(19, 23), slice(24, 31)
AFTER_S2, AT_THE_SOUNDS = slice(15, 21), np.r_[0:4, 12:18, 30:32]
# It takes a deeper dip to fake a surer murmur.
MIN_DIP_DB, DIP_DB_A_LOGIT = 3.3, 0.7
# The deepest of many phases is this much deeper by chance.
CHANCE_DB = 1.2
# More than a gain control's range: the silence between the sounds of a studio's clip.
MAX_DIP_DB = 25
# A gain moves all bands alike, where a rumble in late diastole lifts the lower ones.
BAND_TOLERANCE_DB = 3
# The murmur of a leaking aortic valve reaches the highest bands, but is there from the start of
# diastole, over a quiet systole, and mostly fades.
FADING_DB, DIASTOLIC_MURMUR_DB = 1, 4
# A systole this far over late diastole is a murmur, whatever the gain did.
PLAIN_MURMUR_DB = 6


def has_fast_gain(typical: Floats, margin: float) -> bool:
    """For a recording's `typical_power`, and its log-odds of a murmur over the threshold."""
    levels_db = decibels(typical)
    groups_db = np.column_stack([levels_db[:, bands].mean(axis=1) for bands in BAND_GROUPS])
    groups_db -= groups_db[LATE_DIASTOLE].mean(axis=0)
    if _is_plain_murmur(groups_db):
        return False
    dips_db = -(groups_db + np.roll(groups_db, -1, axis=0)) / 2
    _, middle_db, high_db = dips_db[AFTER_S2].max(axis=0)
    if high_db > MAX_DIP_DB or middle_db > high_db + BAND_TOLERANCE_DB:
        return False
    deepest_db = max(high_db, dips_db[AT_THE_SOUNDS, -1].max() - CHANCE_DB)
    return bool(deepest_db > MIN_DIP_DB + DIP_DB_A_LOGIT * max(margin - 1, 0))


def _is_plain_murmur(groups_db: Floats) -> bool:
    """The levels are against late diastole."""
    systole_db, early_db = groups_db[SYSTOLE].mean(axis=0), groups_db[EARLY_DIASTOLE, -1].mean()
    fills_diastole = early_db > -FADING_DB and early_db - systole_db[-1] > DIASTOLIC_MURMUR_DB
    return bool(systole_db[:2].max() > PLAIN_MURMUR_DB or early_db > FADING_DB or fills_diastole)
