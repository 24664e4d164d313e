"""The row that the forest sees. Levels are relative to the same beat's diastole."""

import numpy as np

from processing.arrays import Floats, median
from processing.beats.frames import Scene
from processing.beats.segmentation import span_means
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import BANDS, FRAME_S, band_groups
from processing.inference.beat_network import score_beats, starter_beat_weights
from processing.inference.feature_columns import (
    COLUMN,
    FEATURE_NAMES,
    LEVEL_COLUMNS,
    MIN_BEATS,
    WIDE_BANDS,
)
from processing.inference.frame_network import Weights
from processing.inference.signal_analysis import SignalAnalysis

_PARTS_A_STATE = {S1: 1, SYSTOLE: 3, S2: 1, DIASTOLE: 4}
NO_MURMUR_LOGIT, NO_EXTRA_SOUND_LOGIT = -5.0, -9.0
# The frame network knows only simulated murmurs, but sees those that are taken into S1 or S2.
FRAMES_WEIGHT = 0.25
# A murmur that swells into S1 is lost in the template. Past this, the frame network decides.
SURE_DIASTOLIC_LOGIT = 4.0
# A noise can pass for a murmur over a few beats, and so can the fast flow of a racing heart.
FEW_BEATS_DOUBT, FAST_RATE_DOUBT, USUAL_BPM = 4.5, 1.0, 90


def feature_row(signal: SignalAnalysis, beat_weights: Weights | None = None) -> Floats:
    row = np.zeros(len(FEATURE_NAMES), dtype=np.float32)
    row[: COLUMN["diastolic_score"] + 1] = NO_MURMUR_LOGIT
    row[COLUMN["extra_sound_score"]] = NO_EXTRA_SOUND_LOGIT
    named = _scenes(signal)
    if len(signal.beats.bounds):
        levels_db = _beat_levels_db(signal)
        named |= (
            _scores(signal, beat_weights or starter_beat_weights())
            | _clarity(signal, levels_db)
            | _timing(signal)
        )
        typical_db = median(levels_db)
        row[LEVEL_COLUMNS] = (typical_db - median(typical_db[-4:])).ravel()
    row[[COLUMN[name] for name in named]] = list(named.values())
    return row


def _scenes(signal: SignalAnalysis) -> dict[str, float]:
    shares = signal.frames.scenes[signal.sounding].mean(axis=0)
    return {
        "heart_score": shares[Scene.HEART],
        "background_share": shares[Scene.BACKGROUND],
        "rubbing_share": shares[Scene.RUBBING],
    }


def _scores(signal: SignalAnalysis, beat_weights: Weights) -> dict[str, float]:
    frames, bounds = signal.frames, signal.beats.bounds[signal.beats.used]
    systoles = span_means(frames.systolic_logits, bounds[:, SYSTOLE], bounds[:, S2])
    extras = frames.extra_sound[signal.extra_sound_peaks]

    def pooled(logits: Floats, state: int) -> float:
        return float(np.average(logits, weights=frames.states[:, state] ** 2 * frames.heart + 1e-6))

    low, high = np.quantile(systoles, [0.25, 0.75])
    systolic = pooled(frames.systolic_logits, SYSTOLE)
    diastolic = pooled(frames.diastolic_logits, DIASTOLE)
    rate_bpm = np.clip(signal.timing.rate_bpm or USUAL_BPM, 60, 130)
    doubt = FAST_RATE_DOUBT * np.log(rate_bpm / USUAL_BPM) + FEW_BEATS_DOUBT / np.sqrt(len(bounds))
    seen = score_beats(beat_weights, signal.beat_power)
    murmur = seen.murmur + FRAMES_WEIGHT * np.logaddexp(systolic, diastolic)
    return {
        "murmur_score": max(murmur, 2 * (diastolic - SURE_DIASTOLIC_LOGIT)) - doubt,
        "portrait_score": seen.murmur,
        "portrait_diastolic_score": seen.diastolic,
        "systolic_score": systolic,
        "systolic_score_low": low,
        "systolic_score_high": high,
        "diastolic_score": diastolic,
        "extra_sound_score": max(seen.extra_sound, NO_EXTRA_SOUND_LOGIT),
        "extra_sound_share": float(np.mean(extras > 0.5)),
    }


def _clarity(signal: SignalAnalysis, levels_db: Floats) -> dict[str, float]:
    beats = signal.beats
    shapes = (levels_db - levels_db.mean(axis=1, keepdims=True)).reshape(len(levels_db), -1)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-6
    others = shapes.sum(axis=0) - shapes
    likeness = np.sum(shapes * others, axis=1) / (np.linalg.norm(others, axis=1) + 1e-6)
    clear_frames = np.sum(beats.bounds[beats.clear, -1] - beats.bounds[beats.clear, 0])
    return {
        # Capped, or the forest would learn how long each collection's recordings are.
        "clear_beats": min(int(beats.clear.sum()), MIN_BEATS),
        "clear_share": min(clear_frames / signal.sounding.sum(), 1),
        "confidence": float(beats.confidence.mean()),
        "best_confidence": float(beats.confidence[beats.used].mean()),
        "best_heart": float(beats.heart[beats.used].mean()),
        "beat_likeness": float(median(likeness)),
    }


def _timing(signal: SignalAnalysis) -> dict[str, float]:
    beats, timing = signal.beats, signal.timing
    intervals_s = timing.intervals_s
    if len(intervals_s) == 0:
        return {}
    usual_s, pattern = float(median(intervals_s)), timing.rhythm
    systoles_s = (beats.bounds[beats.used, S2] - beats.bounds[beats.used, S1]) * FRAME_S
    return {
        "rate_bpm": 60 / usual_s,
        "systole_share": float(median(systoles_s)) / usual_s,
        "systole_spread": float(systoles_s.std() / systoles_s.mean()),
        "variation": pattern.variation if pattern else 0,
        "shortest_beat": intervals_s.min() / usual_s,
        "longest_beat": intervals_s.max() / usual_s,
        "early_beats": len(timing.early_beats) / len(intervals_s),
    }


def _beat_levels_db(signal: SignalAnalysis) -> Floats:
    """The level of each part of each used beat, shape (beats, PARTS, WIDE_BANDS)."""
    bounds = signal.beats.bounds[signal.beats.used]
    wide_db = signal.levels_db @ band_groups(WIDE_BANDS) * (WIDE_BANDS / BANDS)
    places = [state + part / n for state, n in _PARTS_A_STATE.items() for part in range(n)] + [4]
    weights = np.maximum(1 - np.abs(np.arange(5)[:, None] - np.array(places)), 0)
    edges = np.rint(bounds @ weights).astype(int)
    firsts = np.minimum(edges[:, :-1], len(wide_db) - 1)
    return span_means(wide_db, firsts, np.maximum(edges[:, 1:], firsts + 1))
