"""The part of a recording that decides its outcome.

A long lead-in would get the whole refused, and a murmur that is heard at only one position of the
microphone would be averaged away. Stretches reuse the frame network's one pass over the sound.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats
from processing.beats.segmentation import stretch
from processing.beats.spectrum import FRAME_S
from processing.inference.beat_network import score_beats, starter_beat_weights
from processing.inference.feature_columns import COLUMN
from processing.inference.features import feature_row
from processing.inference.model import Verdicts
from processing.inference.selection.windows import MIN_BEATS, Window, suspect_windows
from processing.inference.signal_analysis import SignalAnalysis
from processing.results import Stretch

Judge = Callable[[Floats], Verdicts]

# A longer time without a clear beat ends a run of them.
LONGEST_GAP_S = 3.0
# A noise can pass for a heart by chance somewhere in a long file, so a run must be very like one.
MIN_RUN_S, MIN_RUN_HEART = 4.0, 0.9
# In the beat networks' log-odds: a window is judged only over this, and this far over the whole.
MIN_SCORE, MIN_RISE = -2.0, 1.0
JUDGED_WINDOWS = 2
# Where the whole is flagged anyway, a stretch is named only if it is this much unlike the rest.
NAMING_CONTRAST_DB, NAMING_MARGIN = 9.0, 1.0
# Each stretch is another chance of a false alarm, so it must pass the threshold by some log-odds:
# more where the microphone stayed than where it moved, and more for each doubling of the length.
ALLOWANCES, ALLOWANCE_A_DOUBLING, USUAL_BEATS_S = (1.25, 0.2), 0.5, 40.0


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
            first, last = np.flatnonzero(whole.sounding)[[0, -1]]
            left_out_s = duration_s - (last - first) * FRAME_S
            return stretch(first, last + 1, duration_s) if left_out_s > MIN_RUN_S else None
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

    for window in _likeliest_windows(signal, best):
        part = _judge_window(signal, window, judge)
        adds = part.margin >= best.margin + NAMING_MARGIN if best.flagged else True
        if part.flagged and adds and (not best.refused or _is_a_heart(part)):
            return part
    return best


def _likeliest_windows(signal: SignalAnalysis, whole: Judgement) -> list[Window]:
    weights = starter_beat_weights()
    scored = [
        (score_beats(weights, signal.power_of_beats(window.beats)).murmur, window)
        for window in suspect_windows(signal)
        if window.contrast_db >= NAMING_CONTRAST_DB or not whole.flagged
    ]
    scored.sort(key=lambda pair: -pair[0])
    rise = -np.inf if whole.refused else MIN_RISE
    least = max(MIN_SCORE, whole.row[COLUMN["portrait_score"]] + rise)
    return [window for score, window in scored[:JUDGED_WINDOWS] if score >= least]


def _judge_window(signal: SignalAnalysis, window: Window, judge: Judge) -> Judgement:
    """With its surroundings, if the murmur is about as plain there."""
    beats_s = np.diff(signal.beats.bounds[signal.beats.clear][:, [0, -1]]).sum() * FRAME_S
    allowance = float(
        np.interp(window.moved, [0, 1], ALLOWANCES)
        + ALLOWANCE_A_DOUBLING * max(np.log2(beats_s / USUAL_BEATS_S), 0)
    )
    part = replace(_judge_beats(signal, window.beats, judge), allowance=allowance)
    if not part.flagged or window.surroundings == window.beats:
        return part
    wider = replace(_judge_beats(signal, window.surroundings, judge), allowance=allowance)
    return wider if wider.flagged and wider.margin > part.margin - NAMING_MARGIN else part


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
