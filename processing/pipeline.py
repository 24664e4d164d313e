"""From a file or a sound to an outcome."""

import os
from dataclasses import replace

import numpy as np

from processing.arrays import Floats
from processing.audio import Sound, decode
from processing.beats import rhythm
from processing.beats.segmentation import heart_sounds
from processing.beats.spectrum import FRAME_S, RATE_HZ
from processing.inference import explanation, quality
from processing.inference.features import extra_sound_peaks, feature_row
from processing.inference.frame_network import starter_weights
from processing.inference.model import Model, Verdicts, starter_model
from processing.inference.murmurs import describe_murmur
from processing.inference.signal_analysis import Hearing, hear
from processing.results import Screening
from processing.vocabulary import FINDINGS, Outcome

__all__ = ["RATE_HZ", "screen_file", "screen_sound"]

# glibc returns freed memory to the kernel until it has once freed a larger block (see "dynamic mmap
# threshold" in mallopt(3)). Fetching that memory again would take a tenth of each screening.
np.empty(2**23, dtype=np.uint8)


def screen_file(
    path: str | os.PathLike[str], model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    """Raises `AudioError` for a file that cannot be read."""
    return screen_sound(decode(path, RATE_HZ), model, age_group=age_group)


def screen_sound(
    sound: Sound, model: Model | None = None, *, age_group: str | None = None
) -> Screening:
    model = model or starter_model()
    hearing = hear(sound, starter_weights())
    row = feature_row(hearing)
    verdicts = model.judge(row)
    guess = _best_guess(sound, hearing, row, verdicts, model)
    if verdicts.refused[0] or sound.clipped_share > quality.RUINOUS_CLIPPING:
        cause = quality.cause_of_refusal(sound, row)
        return replace(guess, cause=cause, reason=quality.REASONS[cause])

    beats, flagged = hearing.beats, verdicts.flagged[0]
    rate_bpm = rhythm.heart_rate_bpm(beats)
    assert rate_bpm is not None  # An accepted recording has three beats.
    return replace(
        guess,
        outcome=Outcome.FLAGGED if flagged else Outcome.CLEAR,
        heart_rate_bpm=round(rate_bpm, 1),
        used_stretches=beats.used_stretches(sound.duration_s),
        murmur=describe_murmur(hearing, row, sound.duration_s) if flagged else None,
        extra_sounds_s=_extra_sounds_s(hearing),
        early_beats_s=beats.centres_s[rhythm.early_beats(beats)].round(3).tolist(),
        rhythm=rhythm.rhythm(beats),
        rate_note=rhythm.rate_note(rate_bpm, age_group),
        average_beat=explanation.average_beat(hearing),
        drivers=explanation.drivers(model.forest, row),
    )


def _best_guess(
    sound: Sound, hearing: Hearing, row: Floats, verdicts: Verdicts, model: Model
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
        sounds=heart_sounds(hearing.frames, hearing.beats.states, sound.duration_s),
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


def _extra_sounds_s(hearing: Hearing) -> list[float]:
    """A true extra sound recurs, so one that is heard in under a third of the beats is a bump."""
    peaks = extra_sound_peaks(hearing)
    scores = hearing.frames.extra_sound[peaks]
    recurs = np.mean(scores > 0.5) > 1 / 3
    return (peaks[scores > 0.2] * FRAME_S).round(3).tolist() if recurs else []
