"""The words that the engine and the site share."""

from enum import StrEnum


class Finding(StrEnum):
    """What a recording holds. The order is that of a model's probability columns."""

    NORMAL = "normal"
    MURMUR = "murmur"
    EXTRA_SOUND = "extra_sound"
    EXTRASYSTOLE = "extrasystole"
    ARTIFACT = "artifact"


FINDINGS: tuple[Finding, ...] = tuple(Finding)


class Outcome(StrEnum):
    CLEAR = "clear"
    FLAGGED = "flagged"
    UNUSABLE = "unusable"


class Concern(StrEnum):
    """Anything heard that deserves a next step."""

    MURMUR = "murmur"
    IRREGULAR_RHYTHM = "irregular_rhythm"
    EARLY_BEATS = "early_beats"
    EXTRA_SOUND = "extra_sound"
    FAST_RATE = "fast_rate"
    SLOW_RATE = "slow_rate"


class RhythmKind(StrEnum):
    REGULAR = "regular"
    """Steady, or swinging smoothly with the breath."""
    IRREGULAR = "irregular"
    EARLY_BEATS = "early_beats"
    TOO_FEW_BEATS = "too_few_beats"
    """Too few clear beats to tell either way."""


class Cause(StrEnum):
    """Why a recording is unusable, in terms that the person can act on."""

    TOO_SHORT = "too_short"
    TOO_QUIET = "too_quiet"
    CLIPPED = "clipped"
    BACKGROUND_NOISE = "background_noise"
    RUBBING = "rubbing"
    NO_HEARTBEAT = "no_heartbeat"
    NOT_SOUND = "not_sound"
    """An ECG, or another trace of the pulse."""
    NOISE_GATE = "noise_gate"
    GAIN_CONTROL = "gain_control"
    LOW_SAMPLE_RATE = "low_sample_rate"
    WRONG_SPEED = "wrong_speed"
    """A false rate in the header, or a recorder that skips silence."""


class AgeGroup(StrEnum):
    NEONATE = "neonate"
    INFANT = "infant"
    CHILD = "child"
    ADOLESCENT = "adolescent"
    ADULT = "adult"


class MurmurTiming(StrEnum):
    EARLY_SYSTOLIC = "early-systolic"
    MID_SYSTOLIC = "mid-systolic"
    LATE_SYSTOLIC = "late-systolic"
    HOLOSYSTOLIC = "holosystolic"
    DIASTOLIC = "diastolic"


class Loudness(StrEnum):
    """Levine grades I, II, and III or more."""

    SOFT = "soft"
    MODERATE = "moderate"
    LOUD = "loud"
