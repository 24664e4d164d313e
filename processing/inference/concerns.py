"""What in one recording's result deserves a next step."""

from collections.abc import Mapping
from typing import Any

from processing.beats.rhythm import rate_note
from processing.vocabulary import Concern, Outcome, RhythmKind

RHYTHM_CONCERNS = {
    RhythmKind.IRREGULAR: Concern.IRREGULAR_RHYTHM,
    RhythmKind.EARLY_BEATS: Concern.EARLY_BEATS,
}
RATE_CONCERNS = {"fast": Concern.FAST_RATE, "slow": Concern.SLOW_RATE}


def concerns_of(result: Mapping[str, Any], age_group: str | None = None) -> list[Concern]:
    """For a result in its JSON shape, from any release. The age may be newer than the result."""
    found = {
        Concern.MURMUR if result["outcome"] == Outcome.FLAGGED else None,
        RHYTHM_CONCERNS.get(rhythm_of(result)),
        Concern.EXTRA_SOUND if result.get("extra_sounds_s") else None,
    }
    if rate_bpm := result.get("heart_rate_bpm"):
        found.add(RATE_CONCERNS.get(rate_note(rate_bpm, age_group) or ""))
    return [concern for concern in Concern if concern in found]


def rhythm_of(result: Mapping[str, Any]) -> RhythmKind:
    rhythm = result.get("rhythm")
    if not rhythm:
        return RhythmKind.TOO_FEW_BEATS
    if "kind" in rhythm:
        return RhythmKind(rhythm["kind"])
    # Results stored before there were kinds.
    return RhythmKind.REGULAR if rhythm["regular"] else RhythmKind.IRREGULAR
