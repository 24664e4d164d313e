"""From a file or a sound to an outcome."""

import os
from dataclasses import replace

import numpy as np

from processing.arrays import Floats
from processing.audio import Sound, decode
from processing.beats import rhythm
from processing.beats.segmentation import heart_sounds
from processing.beats.spectrum import RATE_HZ
from processing.inference import explanation, quality
from processing.inference.concerns import concerns_of
from processing.inference.features import feature_row
from processing.inference.frame_network import starter_weights
from processing.inference.model import Model, Verdicts, starter_model
from processing.inference.murmurs import describe_murmur
from processing.inference.signal_analysis import SignalAnalysis, analyse_signal
from processing.results import Screening
from processing.vocabulary import FINDINGS, Outcome

__all__ = ["RATE_HZ", "screen_file", "screen_sound"]


def screen_file(
    path: str | os.PathLike[str], model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    """Raises `AudioError` for a file that cannot be read."""
    return screen_sound(decode(path, RATE_HZ), model, age_group=age_group)


def screen_sound(
    sound: Sound, model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    model = model or starter_model()
    signal = analyse_signal(sound, starter_weights())
    row = feature_row(signal)
    verdicts = model.judge(row, age_group)
    refused = verdicts.refused[0] or sound.clipped_share > quality.RUINOUS_CLIPPING
    guess = _best_guess(sound, signal, row, verdicts, model)
    if refused:
        cause = quality.cause_of_refusal(sound, row)
        return replace(guess, cause=cause, reason=quality.REASONS[cause])

    timing, flagged = signal.timing, verdicts.flagged[0]
    assert timing.rate_bpm is not None  # An accepted recording has three beats.
    result = replace(
        guess,
        outcome=Outcome.FLAGGED if flagged else Outcome.CLEAR,
        heart_rate_bpm=round(timing.rate_bpm, 1),
        used_stretches=signal.beats.used_stretches(sound.duration_s),
        murmur=describe_murmur(signal, row, sound.duration_s) if flagged else None,
        extra_sounds_s=explanation.extra_sounds_s(signal, row),
        early_beats_s=signal.beats.centres_s[timing.early_beats].round(3).tolist(),
        rhythm=timing.rhythm,
        rate_note=rhythm.rate_note(timing.rate_bpm, age_group),
        average_beat=explanation.average_beat(signal),
        drivers=explanation.drivers(model.forest, row),
        murmur_margin=None if verdicts.margins is None else round(float(verdicts.margins[0]), 3),
        beat_intervals_s=[
            None if np.isnan(each) else each for each in signal.beats.intervals_s.round(3).tolist()
        ],
    )
    return replace(result, concerns=concerns_of(result.as_dict(), age_group))


def _best_guess(
    sound: Sound, signal: SignalAnalysis, row: Floats, verdicts: Verdicts, model: Model
) -> Screening:
    """What any sound gets, even one that cannot be judged."""
    probabilities = verdicts.probabilities[0].astype(float).round(6).tolist()
    return Screening(
        outcome=Outcome.UNUSABLE,
        finding=FINDINGS[verdicts.findings[0]],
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
        features=row.tolist(),
    )
