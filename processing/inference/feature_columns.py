"""What each column of a feature row holds. Sites store rows, so the layout has a version."""

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import BAND_EDGES_HZ, BANDS
from processing.npz import ModelError

# Raise this whenever a feature's meaning or a network changes: stored rows go stale.
FEATURE_VERSION = 3
# Their columns are the same and mean nearly the same, so their models and rows can still be used.
READABLE_VERSIONS = (2, 3)
MIN_BEATS = 3
WIDE_BANDS = 8
PARTS = (
    *("s1", "early_systole", "mid_systole", "late_systole", "s2"),
    *("early_diastole", "mid_diastole", "late_diastole", "presystole"),
)
SOUND_PARTS = [PARTS.index("s1"), PARTS.index("s2")]
_BAND_NAMES = [f"{hz:.0f}hz" for hz in BAND_EDGES_HZ[2 :: BANDS // WIDE_BANDS]]
FEATURE_NAMES: tuple[str, ...] = (
    *("murmur_score", "portrait_score", "portrait_diastolic_score"),
    *("systolic_score", "systolic_score_low", "systolic_score_high", "diastolic_score"),
    *("extra_sound_score", "extra_sound_share"),
    *("clear_beats", "clear_share", "confidence", "best_confidence", "heart_score", "best_heart"),
    *("background_share", "rubbing_share", "beat_likeness"),
    *("rate_bpm", "systole_share", "systole_spread", "variation", "shortest_beat", "longest_beat"),
    "early_beats",
    *(f"{part}_{band}" for part in PARTS for band in _BAND_NAMES),
)
COLUMN = {name: index for index, name in enumerate(FEATURE_NAMES)}
LEVEL_COLUMNS = slice(len(FEATURE_NAMES) - len(PARTS) * WIDE_BANDS, None)


def check_feature_version(version: object) -> None:
    if not any(np.array_equal(np.asarray(version), each) for each in READABLE_VERSIONS):
        raise ModelError(
            f"The file is for features of version {version}, and this engine has {FEATURE_VERSION}."
        )


def part_levels_db(rows: Floats) -> Floats:
    """The rows' levels, shape (rows, PARTS, WIDE_BANDS)."""
    return rows[:, LEVEL_COLUMNS].reshape(len(rows), len(PARTS), WIDE_BANDS)
