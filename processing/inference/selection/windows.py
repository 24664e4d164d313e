"""A cheap search for the few windows of beats that are worth scoring for a murmur."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats
from processing.beats.segmentation import span_means
from processing.beats.semi_markov import DIASTOLE, S2, SYSTOLE
from processing.beats.spectrum import FRAME_S, band_groups
from processing.inference.signal_analysis import SignalAnalysis

# Fewer beats, or less time, and a breath or a rub passes for a murmur.
MIN_BEATS, WINDOW_S = 6, 5.3
# Phases of the beat template: early and late systole and diastole, away from S1 and S2.
SYSTOLIC_PHASES = (slice(5, 10), slice(8, 13))
DIASTOLIC_PHASES = (slice(19, 25), slice(25, 31))
# S1, S2 and the noise of diastole, whose levels change when the microphone moves.
POSITION_PHASES = (slice(0, 4), slice(14, 18), slice(21, 30))
BAND_GROUPS = 6
# One loud rub must not outweigh the other beats of a window.
EXCESS_RANGE_DB = (-3, 10)
DB_A_LOGIT = 0.5
MIN_EXCESS_DB = 2.0
# How far a window must stand over the quietest one, where the microphone stayed and where it moved.
MIN_CONTRAST_DB = (5.5, 2.5)
# Under the first the microphone stayed. Two sites of one child typically differ by the second.
MOVEMENT_DB = (2.0, 3.5)
# A window's surroundings are the neighbouring beats that keep this share of its contrast.
SURROUNDING_SHARE = 0.65


@dataclass(frozen=True)
class Window:
    beats: slice
    surroundings: slice
    """With the beats on either side that sound much the same."""
    moved: float
    """From 0 to 1: how surely the microphone was elsewhere for the rest of the recording."""
    contrast_db: float


def suspect_windows(signal: SignalAnalysis) -> Iterator[Window]:
    """Where systole or diastole stands out more than elsewhere. They overlap by under a half."""
    clear = np.flatnonzero(signal.beats.clear)
    bounds = signal.beats.bounds[clear]
    width = max(MIN_BEATS, round(WINDOW_S / FRAME_S / np.mean(bounds[:, -1] - bounds[:, 0])))
    if len(clear) < width + MIN_BEATS // 2:
        return
    levels_db = 10 * np.log10(signal.beat_power @ band_groups(BAND_GROUPS) + 1e-20)
    starts = np.arange(len(clear) - width + 1)

    position_db = _phase_means(levels_db, POSITION_PHASES).reshape(len(clear), -1)
    over_all_db = span_means(position_db - position_db.mean(axis=0), starts, starts + width)
    over_rest_db = np.abs(over_all_db).mean(axis=1) * len(clear) / (len(clear) - width)
    moved = np.interp(over_rest_db, MOVEMENT_DB, [0, 1])

    excess_db = _excess_db(signal, levels_db)
    means_db = span_means(excess_db, starts, starts + width)
    contrasts_db = means_db - means_db.min(axis=0)
    means_db[contrasts_db < np.interp(moved, [0, 1], MIN_CONTRAST_DB)[:, None]] = -np.inf
    highest_db = means_db.max(axis=1)
    while highest_db[start := int(highest_db.argmax())] >= MIN_EXCESS_DB:
        column, end = means_db[start].argmax(), start + width
        contrast_db = float(contrasts_db[start, column])
        gains = excess_db[:, column] - highest_db[start] + (1 - SURROUNDING_SHARE) * contrast_db
        first, last = start - _best_prefix(gains[:start][::-1]), end + _best_prefix(gains[end:])
        yield Window(
            beats=slice(clear[start], clear[end - 1] + 1),
            surroundings=slice(clear[first], clear[last - 1] + 1),
            moved=float(moved[start]),
            contrast_db=contrast_db,
        )
        highest_db[max(start - width // 2, 0) : end - width // 2] = -np.inf


def _best_prefix(gains: Floats) -> int:
    return int(np.concatenate([[0], np.cumsum(gains)]).argmax())


def _phase_means(levels_db: Floats, parts: tuple[slice, ...]) -> Floats:
    return np.stack([levels_db[:, phases].mean(axis=1) for phases in parts], axis=1)


def _excess_db(signal: SignalAnalysis, levels_db: Floats) -> Floats:
    """A sign of a murmur in each clear beat. A column is one phase in one group of bands."""
    frames, bounds = signal.frames, signal.beats.bounds[signal.beats.clear]
    systole_db = _phase_means(levels_db, SYSTOLIC_PHASES)
    diastole_db = _phase_means(levels_db, DIASTOLIC_PHASES)
    # The recording's end may leave the last beat no diastole.
    diastoles = (np.minimum(bounds[:, DIASTOLE], bounds[:, -1] - 1), bounds[:, -1])
    systolic = span_means(frames.systolic_logits, bounds[:, SYSTOLE], bounds[:, S2])
    diastolic = span_means(frames.diastolic_logits, *diastoles)
    columns = [
        np.clip(own - other.mean(axis=1, keepdims=True), *EXCESS_RANGE_DB).reshape(len(own), -1)
        + DB_A_LOGIT * logits[:, None]
        for own, other, logits in (
            (systole_db, diastole_db, systolic),
            (diastole_db, systole_db, diastolic),
        )
    ]
    return np.hstack(columns)
