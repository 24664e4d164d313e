"""What the engine says about one recording. Times are seconds into the original file."""

from dataclasses import dataclass, field, is_dataclass
from typing import Any, Literal

from processing.vocabulary import (
    Cause,
    Concern,
    Finding,
    Loudness,
    MurmurTiming,
    Outcome,
    RhythmKind,
)


@dataclass(frozen=True)
class Stretch:
    start_s: float
    end_s: float


@dataclass(frozen=True)
class HeartSound:
    kind: Literal["S1", "S2"]
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Murmur:
    timing: MurmurTiming
    loudness: Loudness
    stretches: list[Stretch]


@dataclass(frozen=True)
class Rhythm:
    regular: bool
    variation: float
    """Mean change from one beat's length to the next, as a share of the median length."""
    kind: RhythmKind = RhythmKind.TOO_FEW_BEATS
    if_uneven: RhythmKind = RhythmKind.IRREGULAR
    """The likelier of `irregular` and `early_beats`. A check pools this and the next two."""
    uneven_log_odds: float = 0.0
    changes: int = 0
    """How many pairs of clear intervals were compared."""


@dataclass(frozen=True)
class AverageBeat:
    """The envelope (0 to 1) of the median beat from the start of S1, with its quartiles."""

    step_s: float
    level: list[float]
    low: list[float]
    high: list[float]
    s1_end_s: float
    s2_start_s: float
    s2_end_s: float
    beats: int


@dataclass(frozen=True)
class Driver:
    """A group of features, and how far it moved the forest's vote for a murmur (-1 to 1)."""

    feature: str
    text: str
    weight: float


@dataclass(frozen=True)
class Screening:
    outcome: Outcome
    finding: Finding
    """The best guess, even when unusable. Only `outcome` says whether to act on it."""
    reason: str | None
    cause: Cause | None
    heart_rate_bpm: float | None
    probabilities: dict[str, float]
    sounds: list[HeartSound]
    duration_s: float
    model: str
    used_stretches: list[Stretch]
    murmur: Murmur | None
    extra_sounds_s: list[float]
    early_beats_s: list[float]
    rhythm: Rhythm | None
    rate_note: Literal["fast", "slow"] | None
    average_beat: AverageBeat | None
    drivers: list[Driver]
    features: list[float]
    """The row that the forest saw. Sites keep it for retraining."""
    concerns: list[Concern] = field(default_factory=list)
    beat_intervals_s: list[float | None] = field(default_factory=list)
    """From each beat to the next, and None where either was not clear."""
    murmur_margin: float | None = None
    """How far the log-odds of a murmur lie over the threshold that flags, or under it."""
    unusual_sound: bool = False
    """Flagged by a source's model that learnt diagnoses, where no murmur was heard."""
    channel: int | None = None
    """Where a file's channels or tracks differ: the one that gave this answer, counted from 1."""
    judged_stretch: Stretch | None = None
    """Where only a part decided the outcome: the part with the murmur, or with the heart."""

    def as_dict(self) -> dict[str, Any]:
        """The public JSON shape, which leaves out the feature row."""
        return {name: _plain(value) for name, value in vars(self).items() if name != "features"}


def _plain(value: Any) -> Any:
    """Like `dataclasses.asdict`, which spends longer copying numbers than the networks take."""
    if isinstance(value, list):
        nested = value and is_dataclass(value[0])
        return [dict(vars(item)) for item in value] if nested else value.copy()
    if is_dataclass(value):
        return {name: _plain(own) for name, own in vars(value).items()}
    return value.copy() if isinstance(value, dict) else value
