"""From a file or a sound to an outcome."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from processing.audio import Sound, decode_channels
from processing.beats import rhythm
from processing.beats.segmentation import heart_sounds
from processing.beats.spectrum import RATE_HZ
from processing.inference import explanation, quality
from processing.inference.concerns import concerns_of
from processing.inference.faults.refusal import cause_to_refuse, keeps_the_beat
from processing.inference.frame_network import starter_weights
from processing.inference.model import Model, starter_model
from processing.inference.murmurs import describe_murmur
from processing.inference.rhythm_model import classify_rhythm
from processing.inference.selection.channels import deciding_channel
from processing.inference.selection.stretches import Judgement, judge_recording
from processing.inference.signal_analysis import SignalAnalysis, analyse_signal
from processing.results import Screening
from processing.vocabulary import FINDINGS, Outcome

__all__ = ["RATE_HZ", "screen_channels", "screen_file", "screen_sound"]


def screen_file(
    path: str | os.PathLike[str], model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    """Raises `AudioError` for a file that cannot be read."""
    (channels,) = decode_channels(path, [RATE_HZ])
    return screen_channels(channels, model, age_group=age_group)


def screen_channels(
    channels: Sequence[Sound], model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    """One answer for the different sounds of a file. Its `channel` says which one gave it."""
    return deciding_channel([screen_sound(each, model, age_group=age_group) for each in channels])


def screen_sound(
    sound: Sound, model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    model = model or starter_model()
    signal = analyse_signal(sound, starter_weights())
    judged = judge_recording(signal, partial(model.judge, age_group=age_group))
    cause = cause_to_refuse(sound, signal, judged)

    result = _best_guess(sound, signal, judged, model)
    if cause is None or keeps_the_beat(cause, judged):
        result = _with_beat(result, signal, judged, age_group)
    if cause is None:
        result = _with_answer(result, signal, judged, model)
    else:
        result = replace(result, cause=cause, reason=quality.REASONS[cause])
    return replace(result, concerns=concerns_of(result.as_dict(), age_group))


def _best_guess(sound: Sound, signal: SignalAnalysis, judged: Judgement, model: Model) -> Screening:
    """What any sound gets, even one that cannot be judged."""
    probabilities = judged.verdicts.probabilities[0].astype(float).round(6).tolist()
    return Screening(
        outcome=Outcome.UNUSABLE,
        finding=FINDINGS[judged.verdicts.findings[0]],
        reason=None,
        cause=None,
        heart_rate_bpm=None,
        probabilities=dict(zip(map(str, FINDINGS), probabilities, strict=True)),
        sounds=heart_sounds(signal.frames, signal.beats.states, sound.duration_s),
        duration_s=round(sound.duration_s, 3),
        model=model.name,
        used_stretches=[],
        murmur=None,
        extra_sounds_s=[],
        early_beats_s=[],
        rhythm=None,
        rate_note=None,
        average_beat=None,
        drivers=[],
        features=judged.row.tolist(),
        channel=sound.channel,
    )


def _with_beat(
    result: Screening, signal: SignalAnalysis, judged: Judgement, age_group: str | None
) -> Screening:
    """Rate, rhythm and extra sounds, from every clear beat of the recording."""
    beats, timing = signal.beats, signal.timing
    assert timing.rate_bpm is not None  # A heart that was followed has three beats.
    return replace(
        result,
        heart_rate_bpm=round(timing.rate_bpm, 1),
        rate_note=rhythm.rate_note(timing.rate_bpm, age_group),
        rhythm=classify_rhythm(beats, timing.rhythm),
        early_beats_s=beats.centres_s[timing.early_beats].round(3).tolist(),
        beat_intervals_s=[
            None if np.isnan(each) else each for each in beats.intervals_s.round(3).tolist()
        ],
        extra_sounds_s=explanation.extra_sounds_s(signal, judged.row),
        used_stretches=beats.used_stretches(result.duration_s),
    )


def _with_answer(
    result: Screening, signal: SignalAnalysis, judged: Judgement, model: Model
) -> Screening:
    """Whether a murmur was heard, where, and why."""
    row, duration_s, flagged = judged.row, result.duration_s, judged.flagged
    unusual = flagged and judged.verdicts.unusual is not None and bool(judged.verdicts.unusual[0])
    is_murmur = flagged and not unusual
    return replace(
        result,
        outcome=Outcome.FLAGGED if flagged else Outcome.CLEAR,
        murmur=describe_murmur(signal, row, duration_s, judged.beats) if is_murmur else None,
        unusual_sound=unusual,
        murmur_margin=round(judged.margin, 3),
        judged_stretch=judged.stretch_of(signal, duration_s),
        average_beat=explanation.average_beat(judged.signal),
        drivers=explanation.drivers(model.forest, row),
    )
