"""One answer from the recordings of one person's chest sites."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from processing.inference.concerns import concerns_of, rhythm_of
from processing.vocabulary import Concern, Outcome, RhythmKind

Results = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class CheckResult:
    outcome: Outcome
    concerns: list[Concern]
    rhythm: RhythmKind
    borderline: bool
    """Only one recording was flagged, and only just. With many clear ones, `outcome` is clear."""


def judge_check(results: Results, age_group: str | None = None) -> CheckResult:
    """`results` are in their JSON shape, from any release."""
    found = {concern for result in results for concern in concerns_of(result, age_group)}
    kinds = {rhythm_of(result) for result in results}
    order = (RhythmKind.IRREGULAR, RhythmKind.EARLY_BEATS, RhythmKind.REGULAR)
    rhythm = next((kind for kind in order if kind in kinds), RhythmKind.TOO_FEW_BEATS)
    return CheckResult(combine(results), [c for c in Concern if c in found], rhythm, False)


def combine(results: Results) -> Outcome:
    """A murmur may be heard at one site alone, so one flagged site flags the check."""
    outcomes = {result["outcome"] for result in results}
    for outcome in (Outcome.FLAGGED, Outcome.CLEAR):
        if outcome in outcomes:
            return outcome
    return Outcome.UNUSABLE
