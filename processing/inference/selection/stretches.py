"""The part of a recording that decides its outcome.

A long lead-in would get the whole refused, and a murmur that is heard at only one position of the
microphone would be averaged away. Stretches reuse the frame network's one pass over the sound.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from processing.arrays import Floats
from processing.beats.segmentation import span_means, stretch
from processing.beats.semi_markov import DIASTOLE, S2, SYSTOLE
from processing.beats.spectrum import FRAME_S
from processing.inference.feature_columns import COLUMN
from processing.inference.features import feature_row
from processing.inference.model import Verdicts
from processing.inference.signal_analysis import SignalAnalysis
from processing.results import Stretch

Judge = Callable[[Floats], Verdicts]

# Fewer beats, or less time, and a breath or a rub passes for a murmur.
MIN_BEATS, WINDOW_S = 6, 5.5
# A longer time without a clear beat ends a run of them.
LONGEST_GAP_S = 3.0
# A noise can pass for a heart by chance somewhere in a long file, so a run must be very like one.
MIN_RUN_S, MIN_RUN_HEART = 4.0, 0.9
# Phases of the beat template: early and late systole and diastole, away from S1 and S2.
SYSTOLIC_PHASES = (slice(5, 10), slice(8, 13))
DIASTOLIC_PHASES = (slice(19, 25), slice(25, 31))
# From about 50 to 600 Hz, in five groups.
MURMUR_BANDS, BAND_GROUPS = slice(2, 22), 5
# One loud rub must not outweigh the other beats of a window.
EXCESS_RANGE_DB = (-3, 10)
DB_A_LOGIT = 0.5
# A window is scored only if it stands this high, and this far over the quietest window.
MIN_EXCESS_DB, MIN_CONTRAST_DB = 3.5, 4.5
# Where the whole is flagged anyway, a stretch is named only if it is this much unlike the rest.
NAMING_CONTRAST_DB, NAMING_MARGIN = 9.0, 1.0
# A window grows over the neighbouring beats that keep this share of its contrast.
GROWTH_SHARE = 0.75
# Each stretch is another chance of a false alarm, so it must pass the threshold by some log-odds,
# and by more for each doubling of the recording's length.
ALLOWANCE, ALLOWANCE_A_DOUBLING, USUAL_BEATS_S = 0.25, 0.3, 40.0
FEWEST_TRIES, SECONDS_A_TRY = 2, 60


@dataclass(frozen=True)
class Judgement:
    """What the model made of some beats of a recording, or of all of it."""

    signal: SignalAnalysis
    row: Floats
    verdicts: Verdicts
    beats: slice | None = None
    allowance: float = 0.0

    @property
    def refused(self) -> bool:
        return bool(self.verdicts.refused[0])

    @property
    def margin(self) -> float:
        assert self.verdicts.margins is not None
        return float(self.verdicts.margins[0]) - self.allowance

    @property
    def flagged(self) -> bool:
        return bool(self.verdicts.flagged[0]) and (not self.allowance or self.margin >= 0)

    def stretch_of(self, whole: SignalAnalysis, duration_s: float) -> Stretch | None:
        if self.beats is None:
            return None
        bounds = whole.beats.bounds[self.beats]
        return stretch(bounds[0, 0], bounds[-1, -1], duration_s)


def judge_recording(signal: SignalAnalysis, judge: Judge) -> Judgement:
    """Of the whole, unless that is refused and a part is not, or a part holds the murmur."""
    best = _judge_beats(signal, None, judge)
    if signal.beats.clear.sum() < MIN_BEATS:
        return best
    if best.refused and (run := _longest_run(signal)):
        part = _judge_beats(signal, run, judge)
        best = part if _is_a_heart(part) else best

    contrast_db = NAMING_CONTRAST_DB if best.flagged else MIN_CONTRAST_DB
    needed = best.margin + NAMING_MARGIN if best.flagged else 0
    beats_s = np.diff(signal.beats.bounds[signal.beats.clear][:, [0, -1]]).sum() * FRAME_S
    allowance = ALLOWANCE + ALLOWANCE_A_DOUBLING * max(float(np.log2(beats_s / USUAL_BEATS_S)), 0)
    tries = FEWEST_TRIES + int(beats_s / SECONDS_A_TRY)
    for beats in islice(_suspect_stretches(signal, contrast_db), tries):
        part = replace(_judge_beats(signal, beats, judge), allowance=allowance)
        if part.flagged and part.margin >= needed and (not best.refused or _is_a_heart(part)):
            return part
    return best


def _judge_beats(signal: SignalAnalysis, beats: slice | None, judge: Judge) -> Judgement:
    part = signal if beats is None else signal.of_beats(beats)
    row = feature_row(part)
    return Judgement(part, row, judge(row), beats)


def _is_a_heart(part: Judgement) -> bool:
    return not part.refused and bool(part.row[COLUMN["best_heart"]] >= MIN_RUN_HEART)


def _longest_run(signal: SignalAnalysis) -> slice | None:
    """The most clear beats without a long gap."""
    clear = np.flatnonzero(signal.beats.clear)
    times_s = signal.beats.centres_s
    run = max(np.split(clear, np.flatnonzero(np.diff(times_s[clear]) > LONGEST_GAP_S) + 1), key=len)
    if len(run) < MIN_BEATS or times_s[run[-1]] - times_s[run[0]] < MIN_RUN_S:
        return None
    return slice(run[0], run[-1] + 1)


def _suspect_stretches(signal: SignalAnalysis, min_contrast_db: float) -> Iterator[slice]:
    """Where systole or diastole stands out more than elsewhere, the likeliest first."""
    clear = np.flatnonzero(signal.beats.clear)
    bounds = signal.beats.bounds[clear]
    width = max(MIN_BEATS, round(WINDOW_S / FRAME_S / np.median(bounds[:, -1] - bounds[:, 0])))
    if len(clear) < width + MIN_BEATS // 2:
        return
    excess_db = _excess_db(signal)
    starts = np.arange(len(clear) - width + 1)
    means_db = span_means(excess_db, starts, starts + width)
    contrasts_db = means_db - means_db.min(axis=0)
    means_db[contrasts_db < min_contrast_db] = -np.inf
    while means_db.max() >= MIN_EXCESS_DB:
        start, column = divmod(int(means_db.argmax()), means_db.shape[1])
        bar_db = means_db[start, column] - (1 - GROWTH_SHARE) * contrasts_db[start, column]
        gains = excess_db[:, column] - bar_db
        first = start - _best_prefix(gains[:start][::-1])
        last = start + width + _best_prefix(gains[start + width :])
        yield slice(clear[first], clear[last - 1] + 1)
        means_db[max(first - width // 2, 0) : last - width // 2] = -np.inf


def _best_prefix(gains: Floats) -> int:
    return int(np.concatenate([[0], np.cumsum(gains)]).argmax())


def _excess_db(signal: SignalAnalysis) -> Floats:
    """A cheap sign of a murmur in each clear beat. A column is one phase in one group of bands."""
    power, frames = signal.beat_power[:, :, MURMUR_BANDS], signal.frames
    groups = np.repeat(np.eye(BAND_GROUPS, dtype=np.float32), power.shape[2] // BAND_GROUPS, axis=0)
    levels_db = 10 * np.log10(power @ groups + 1e-20)
    systole_db, diastole_db = (
        np.stack([levels_db[:, phases].mean(axis=1) for phases in halves], axis=1)
        for halves in (SYSTOLIC_PHASES, DIASTOLIC_PHASES)
    )
    bounds = signal.beats.bounds[signal.beats.clear]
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
