"""The averaged beat, the extra sounds, and the features that drove the answer."""

import numpy as np

from processing.arrays import Floats, median
from processing.beats.semi_markov import DIASTOLE, S2, SYSTOLE
from processing.beats.spectrum import FRAME_S
from processing.inference.feature_columns import COLUMN, FEATURE_NAMES
from processing.inference.forest import Forest
from processing.inference.model import MURMUR
from processing.inference.signal_analysis import SignalAnalysis
from processing.results import AverageBeat, Driver

BEAT_STEP_S = 0.01
LOG_POWER_A_DB = np.float32(np.log(10) / 10)
# High enough to pass over most of the soft third sounds that healthy young adults have.
EXTRA_SOUND_THRESHOLD, EXTRA_SHARE_WEIGHT = 2.5, 3
DRIVERS_SHOWN = 3
SMALLEST_WEIGHT = 0.005

# Each group's feature-name prefixes, and its words when it speaks for and against a murmur.
GROUPS: dict[str, tuple[tuple[str, ...], str, str]] = {
    "murmur_pattern": (
        ("murmur_score", "portrait_", "systolic_score", "diastolic_score"),
        "A murmur-like sound recurs from beat to beat",
        "No murmur-like sound recurs from beat to beat",
    ),
    **{
        f"{part}_systole": (
            (f"{part}_systole",),
            f"{name} is loud against diastole",
            f"{name} is quiet against diastole",
        )
        for part, name in (
            ("early", "Early systole"),
            ("mid", "Mid-systole"),
            ("late", "Late systole"),
        )
    },
    "diastole": (
        ("early_diastole", "mid_diastole", "late_diastole", "presystole"),
        "The level changes across diastole as with a murmur",
        "The level across diastole is as in normal hearts",
    ),
    "heart_sounds": (
        ("s1_", "s2_"),
        "The intensity of S1 and S2 is as with a murmur",
        "The intensity of S1 and S2 is as in normal hearts",
    ),
}
_MEMBERS = {
    group: np.array([name.startswith(prefixes) for name in FEATURE_NAMES])
    for group, (prefixes, _, _) in GROUPS.items()
}


def drivers(forest: Forest, row: Floats) -> list[Driver]:
    moved = forest.contributions(row, MURMUR)
    weights = {group: float(moved[members].sum()) for group, members in _MEMBERS.items()}
    strongest = sorted(weights.items(), key=lambda item: -abs(item[1]))[:DRIVERS_SHOWN]
    return [
        Driver(group, GROUPS[group][1] if weight > 0 else GROUPS[group][2], round(weight, 3))
        for group, weight in strongest
        if abs(weight) >= SMALLEST_WEIGHT
    ]


def average_beat(signal: SignalAnalysis) -> AverageBeat:
    """Each used beat is stretched to the median timing first, so that S2 stays sharp."""
    bounds = signal.beats.bounds[signal.beats.used]
    knots_s = np.cumsum([0, *median(np.diff(bounds))]) * FRAME_S
    times_s = np.arange(0, knots_s[-1], BEAT_STEP_S)
    envelope = np.sqrt(np.mean(np.exp(signal.levels_db * LOG_POWER_A_DB), axis=1))
    places = (bounds - 0.5) @ np.array([np.interp(times_s, knots_s, knot) for knot in np.eye(5)])
    levels = np.interp(places, np.arange(len(envelope)), envelope)
    quartiles = np.quantile(levels, [0.25, 0.5, 0.75], axis=0)
    low, level, high = (quartiles / quartiles.max()).round(3).tolist()
    s1_end_s, s2_start_s, s2_end_s = knots_s[[SYSTOLE, S2, DIASTOLE]].round(3).tolist()
    return AverageBeat(BEAT_STEP_S, level, low, high, s1_end_s, s2_start_s, s2_end_s, len(bounds))


def has_extra_sound(row: Floats) -> bool:
    score, share = row[[COLUMN["extra_sound_score"], COLUMN["extra_sound_share"]]]
    return bool(score + EXTRA_SHARE_WEIGHT * share > EXTRA_SOUND_THRESHOLD)


def extra_sounds_s(signal: SignalAnalysis, row: Floats) -> list[float]:
    """The beat networks hear whether one recurs, and the frame network says when."""
    peaks = signal.extra_sound_peaks
    scores = signal.frames.extra_sound[peaks]
    return (peaks[scores > 0.2] * FRAME_S).round(3).tolist() if has_extra_sound(row) else []
