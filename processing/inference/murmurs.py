"""When in the beat a murmur falls, and how loud it is."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from processing.arrays import Floats, Mask, median
from processing.beats.segmentation import span_means, spans_s
from processing.beats.semi_markov import DIASTOLE, SYSTOLE
from processing.inference.feature_columns import COLUMN, SOUND_PARTS, part_levels_db
from processing.inference.signal_analysis import SignalAnalysis
from processing.npz import STARTER_DIR, Place, read_arrays, write_arrays
from processing.results import Murmur, Stretch
from processing.vocabulary import Loudness, MurmurTiming

SYSTOLIC_TIMINGS = tuple(timing for timing in MurmurTiming if timing != MurmurTiming.DIASTOLIC)
GRADES = {"I/VI": Loudness.SOFT, "II/VI": Loudness.MODERATE, "III/VI": Loudness.LOUD}


@dataclass(frozen=True)
class MurmurScales:
    """Linear scores over `profiles`, one column a systolic timing or a loudness."""

    timing: Floats
    loudness: Floats

    def describe(self, rows: Floats) -> list[tuple[MurmurTiming, Loudness]]:
        shapes = profiles(rows)
        timings, levels = (shapes @ self.timing).argmax(1), (shapes @ self.loudness).argmax(1)
        return [
            (MurmurTiming.DIASTOLIC if late else SYSTOLIC_TIMINGS[timing], list(Loudness)[level])
            for late, timing, level in zip(_diastolic(rows), timings, levels, strict=True)
        ]

    def save(self, place: Place) -> None:
        write_arrays(place, {"timing": self.timing, "loudness": self.loudness})


@cache
def starter_scales() -> MurmurScales:
    return MurmurScales(**read_arrays(STARTER_DIR / "murmur-scales.npz"))


def profiles(rows: Floats) -> Floats:
    """The murmur's rise and fall in the bands where it is strongest, its score, and a constant."""
    levels_db = part_levels_db(rows)
    systole_db, diastole_db = levels_db[:, 1:4], levels_db[:, 5:8]
    # A diastolic murmur is measured against systole instead.
    inverted_db = diastole_db - systole_db.min(axis=1, keepdims=True)
    thirds_db = np.where(_diastolic(rows)[:, None, None], inverted_db, systole_db)
    weights = np.maximum(thirds_db.max(axis=1), 0.1) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    thirds_db = np.einsum("rtb,rb->rt", thirds_db, weights)
    sounds_db = np.einsum("rsb,rb->rs", levels_db[:, SOUND_PARTS], weights)
    peak_db = np.maximum(thirds_db.max(axis=1, keepdims=True), 1)
    score = rows[:, COLUMN["portrait_score"]]
    shape = np.clip(thirds_db / peak_db, -0.5, 1) * 3
    # In decibels a diamond looks flat when the recording is clean. As amplitudes it does not.
    amplitudes = 4 * 10 ** ((thirds_db - thirds_db.max(axis=1, keepdims=True)) / 20)
    levels = [thirds_db / 6, sounds_db / 6, score / 2]
    return np.column_stack([shape, amplitudes, *levels, np.ones(len(rows))])


def describe_murmur(
    signal: SignalAnalysis, row: Floats, duration_s: float, beats: slice | None = None
) -> Murmur:
    """`beats` are those that the row was made from, if not all."""
    ((timing, loudness),) = starter_scales().describe(row[None])
    frames, diastolic = signal.frames, timing == MurmurTiming.DIASTOLIC
    state = DIASTOLE if diastolic else SYSTOLE
    beats = beats or slice(None)
    spans = signal.beats.bounds[beats][signal.beats.used[beats], state : state + 2]
    spans = spans[spans[:, 1] > spans[:, 0]]
    scores = span_means(frames.diastolic_logits if diastolic else frames.systolic_logits, *spans.T)
    suspect = spans[scores >= min(0.0, float(median(scores)))]
    return Murmur(timing, loudness, [Stretch(*span_s) for span_s in spans_s(suspect, duration_s)])


def _diastolic(rows: Floats) -> Mask:
    return rows[:, COLUMN["portrait_diastolic_score"]] > 0
