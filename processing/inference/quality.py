"""Whether a recording can be judged, and if not, what the person can change."""

import numpy as np

from processing.arrays import Floats, Mask
from processing.audio.sound import Sound
from processing.inference.feature_columns import COLUMN, MIN_BEATS, SOUND_PARTS, part_levels_db
from processing.vocabulary import Cause

# A noise can pass for a few beats by chance, but not for much of its length.
MIN_CLEAR_SHARE = 0.3
MIN_HEART_SCORE = 0.8
# How far S1 or S2 must stand over the noise where murmurs lie, from about 80 to 270 Hz.
# Nearly all real recordings reach it; most with a murmur drowned in added noise do not.
MIN_SOUND_DB = 4.5
MURMUR_BANDS = slice(1, 4)
# Three beats at a slow rate, and the least time in which a missing beat means anything.
SHORT_S = 4.0
# 54 dB under full scale: a microphone that touches nothing.
QUIET_PEAK = 0.002
# Clipping this heavy flattens systole along with the sounds, and could hide a murmur.
RUINOUS_CLIPPING = 0.3
NOTABLE_CLIPPING = 0.03
NOTABLE_SCENE_SHARE = 0.35

REASONS = {
    Cause.TOO_SHORT: "The recording is too short to hold three clear beats. Record for 15 seconds.",
    Cause.TOO_QUIET: "The recording is too quiet. Press the microphone against bare skin.",
    Cause.CLIPPED: "The sound is too loud and distorted. Press more gently or lower the gain.",
    Cause.BACKGROUND_NOISE: "Talking or background noise covers the heartbeat. Try a quieter room.",
    Cause.RUBBING: "Rubbing covers the heartbeat. Hold the microphone still on bare skin.",
    Cause.NO_HEARTBEAT: "No heartbeat was found in the sound. Try another spot on the chest.",
    Cause.NOT_SOUND: (
        "This looks like an ECG or a pulse trace, not sound. Send the microphone's recording."
    ),
    Cause.NOISE_GATE: (
        "A noise filter has silenced the gaps between beats, where a murmur would be. "
        "Turn off noise suppression, voice isolation or the noise gate, and record again."
    ),
    Cause.GAIN_CONTROL: (
        "Automatic gain has turned up the gaps between beats, which can sound like a murmur. "
        "Turn off automatic gain control or volume levelling, and record again."
    ),
    Cause.LOW_SAMPLE_RATE: (
        "The sample rate is high enough for the heart rate, but too low to hold every murmur. "
        "Record at 2,000 Hz or more."
    ),
    Cause.WRONG_SPEED: (
        "The recording seems to play at the wrong speed, or to have its pauses cut out. "
        "Turn off silence skipping, check the file's sample rate, and record again."
    ),
}


def unclear(rows: Floats) -> Mask:
    """The rows with too little clear heartbeat to judge."""
    return (
        (rows[:, COLUMN["clear_beats"]] < MIN_BEATS)
        | (rows[:, COLUMN["clear_share"]] < MIN_CLEAR_SHARE)
        | (rows[:, COLUMN["best_heart"]] < MIN_HEART_SCORE)
    )


def faint(rows: Floats) -> Mask:
    """The rows whose beats can be followed, but over a noise that could hide a murmur."""
    return sounds_db(rows) < MIN_SOUND_DB


def sounds_db(rows: Floats) -> Floats:
    """How far the louder of S1 and S2 stands over diastole, in the bands where murmurs lie."""
    return part_levels_db(rows)[:, SOUND_PARTS, MURMUR_BANDS].max(axis=1).mean(axis=1)


def cause_of_refusal(sound: Sound, row: Floats) -> Cause:
    heard_heart = row[COLUMN["heart_score"]] > 0.5
    if sound.duration_s < (SHORT_S * 1.5 if heard_heart else SHORT_S / 2):
        return Cause.TOO_SHORT
    if np.abs(sound.samples).max() < QUIET_PEAK:
        return Cause.TOO_QUIET
    if sound.clipped_share > NOTABLE_CLIPPING:
        return Cause.CLIPPED
    if faint(row[None])[0] and not unclear(row[None])[0]:
        return Cause.BACKGROUND_NOISE
    share, cause = max(
        (row[COLUMN["background_share"]], Cause.BACKGROUND_NOISE),
        (row[COLUMN["rubbing_share"]], Cause.RUBBING),
    )
    if share > NOTABLE_SCENE_SHARE:
        return cause
    return Cause.TOO_SHORT if sound.duration_s < SHORT_S else Cause.NO_HEARTBEAT
