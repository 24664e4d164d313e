"""The row that the forest sees. Levels are relative to the same beat's diastole."""

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats import rhythm
from processing.beats.segmentation import span_means
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import BAND_EDGES_HZ, BANDS, FRAME_S, sounding
from processing.inference.beat_network import score_beats, starter_beat_weights
from processing.inference.frame_network import Scene, Weights
from processing.inference.signal_analysis import Hearing
from processing.npz import ModelError

# Raise this whenever a feature's meaning or a network changes: stored rows go stale.
FEATURE_VERSION = 2
MIN_BEATS = 3
WIDE_BANDS = 8
PARTS = (
    *("s1", "early_systole", "mid_systole", "late_systole", "s2"),
    *("early_diastole", "mid_diastole", "late_diastole", "presystole"),
)
SOUND_PARTS = [PARTS.index("s1"), PARTS.index("s2")]
_PARTS_A_STATE = {S1: 1, SYSTOLE: 3, S2: 1, DIASTOLE: 4}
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
NO_MURMUR_LOGIT = -5.0
# The frame network knows only simulated murmurs, but sees those that are taken into S1 or S2.
FRAMES_WEIGHT = 0.25
# A noise can pass for a murmur over a few beats, and so can the fast flow of a racing heart.
FEW_BEATS_DOUBT, FAST_RATE_DOUBT, USUAL_BPM = 6.0, 2.0, 90


def check_feature_version(version: object) -> None:
    if version != FEATURE_VERSION:
        raise ModelError(
            f"The file is for features of version {version}, and this engine has {FEATURE_VERSION}."
        )


def feature_row(hearing: Hearing, beat_weights: Weights | None = None) -> Floats:
    row = np.zeros(len(FEATURE_NAMES), dtype=np.float32)
    row[: COLUMN["diastolic_score"] + 1] = NO_MURMUR_LOGIT
    named = _scenes(hearing)
    if len(hearing.beats.bounds):
        levels_db = _beat_levels_db(hearing)
        named |= (
            _scores(hearing, beat_weights or starter_beat_weights())
            | _clarity(hearing, levels_db)
            | _timing(hearing)
        )
        typical_db = np.median(levels_db, axis=0)
        row[LEVEL_COLUMNS] = (typical_db - np.median(typical_db[-4:], axis=0)).ravel()
    row[[COLUMN[name] for name in named]] = list(named.values())
    return row


def part_levels_db(rows: Floats) -> Floats:
    """The rows' levels, shape (rows, PARTS, WIDE_BANDS)."""
    return rows[:, LEVEL_COLUMNS].reshape(len(rows), len(PARTS), WIDE_BANDS)


def extra_sound_peaks(hearing: Hearing) -> Ints:
    """For each used beat, the frame that is most like an extra sound."""
    bounds = hearing.beats.bounds[hearing.beats.used]
    scores = hearing.frames.extra_sound
    return np.array([beat[0] + scores[beat[0] : beat[-1]].argmax() for beat in bounds], dtype=int)


def _scenes(hearing: Hearing) -> dict[str, float]:
    shares = hearing.frames.scenes[sounding(hearing.power)].mean(axis=0)
    return {
        "heart_score": shares[Scene.HEART],
        "background_share": shares[Scene.BACKGROUND],
        "rubbing_share": shares[Scene.RUBBING],
    }


def _scores(hearing: Hearing, beat_weights: Weights) -> dict[str, float]:
    frames, bounds = hearing.frames, hearing.beats.bounds[hearing.beats.used]
    systoles = span_means(frames.systolic_logits, bounds[:, SYSTOLE], bounds[:, S2])
    extras = frames.extra_sound[extra_sound_peaks(hearing)]

    def pooled(logits: Floats, state: int) -> float:
        return float(np.average(logits, weights=frames.states[:, state] ** 2 * frames.heart + 1e-6))

    low, high = np.quantile(systoles, [0.25, 0.75])
    systolic = pooled(frames.systolic_logits, SYSTOLE)
    diastolic = pooled(frames.diastolic_logits, DIASTOLE)
    rate_bpm = np.clip(rhythm.heart_rate_bpm(hearing.beats) or USUAL_BPM, 60, 130)
    doubt = FAST_RATE_DOUBT * np.log(rate_bpm / USUAL_BPM) + FEW_BEATS_DOUBT / np.sqrt(len(bounds))
    seen = score_beats(beat_weights, hearing.beat_power)
    return {
        "murmur_score": seen.murmur + FRAMES_WEIGHT * np.logaddexp(systolic, diastolic) - doubt,
        "portrait_score": seen.murmur,
        "portrait_diastolic_score": seen.diastolic,
        "systolic_score": systolic,
        "systolic_score_low": low,
        "systolic_score_high": high,
        "diastolic_score": diastolic,
        "extra_sound_score": float(np.log(extras + 1e-4).mean()),
        "extra_sound_share": float(np.mean(extras > 0.5)),
    }


def _clarity(hearing: Hearing, levels_db: Floats) -> dict[str, float]:
    beats = hearing.beats
    shapes = (levels_db - levels_db.mean(axis=1, keepdims=True)).reshape(len(levels_db), -1)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-6
    others = shapes.sum(axis=0) - shapes
    likeness = np.sum(shapes * others, axis=1) / (np.linalg.norm(others, axis=1) + 1e-6)
    clear_frames = np.sum(beats.bounds[beats.clear, -1] - beats.bounds[beats.clear, 0])
    return {
        # Capped, or the forest would learn how long each collection's recordings are.
        "clear_beats": min(int(beats.clear.sum()), MIN_BEATS),
        "clear_share": min(clear_frames / sounding(hearing.power).sum(), 1),
        "confidence": float(beats.confidence.mean()),
        "best_confidence": float(beats.confidence[beats.used].mean()),
        "best_heart": float(beats.heart[beats.used].mean()),
        "beat_likeness": float(np.median(likeness)),
    }


def _timing(hearing: Hearing) -> dict[str, float]:
    beats = hearing.beats
    intervals_s = rhythm.known_intervals_s(beats)
    if len(intervals_s) == 0:
        return {}
    usual_s, pattern = float(np.median(intervals_s)), rhythm.rhythm(beats)
    systoles_s = (beats.bounds[beats.used, S2] - beats.bounds[beats.used, S1]) * FRAME_S
    return {
        "rate_bpm": 60 / usual_s,
        "systole_share": float(np.median(systoles_s)) / usual_s,
        "systole_spread": float(systoles_s.std() / systoles_s.mean()),
        "variation": pattern.variation if pattern else 0,
        "shortest_beat": intervals_s.min() / usual_s,
        "longest_beat": intervals_s.max() / usual_s,
        "early_beats": len(rhythm.early_beats(beats)) / len(intervals_s),
    }


def _beat_levels_db(hearing: Hearing) -> Floats:
    """The level of each part of each used beat, shape (beats, PARTS, WIDE_BANDS)."""
    bounds = hearing.beats.bounds[hearing.beats.used]
    wide_db = hearing.levels_db.reshape(len(hearing.levels_db), WIDE_BANDS, -1).mean(axis=2)
    places = [state + part / n for state, n in _PARTS_A_STATE.items() for part in range(n)] + [4]
    weights = np.maximum(1 - np.abs(np.arange(5)[:, None] - np.array(places)), 0)
    edges = np.rint(bounds @ weights).astype(int)
    firsts = np.minimum(edges[:, :-1], len(wide_db) - 1)
    return span_means(wide_db, firsts, np.maximum(edges[:, 1:], firsts + 1))
