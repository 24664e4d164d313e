"""How soon a case should be heard, and how much the model would learn from it."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import timedelta

from processing.vocabulary import FINDINGS, Outcome
from screening.recordings.choices import Origin
from screening.recordings.models import Analysis, Check, Recording
from screening.recordings.results.advice.rules import advise
from screening.recordings.results.answers import situation_of
from screening.recordings.results.wording.steps import Level
from screening.review.choices import Reason, Urgency

# Cases are heard in the order in which they fall due, so a routine one is never put off for ever.
ALLOWED_WAIT = {
    Urgency.URGENT: timedelta(hours=4),
    Urgency.SOON: timedelta(days=2),
    Urgency.ROUTINE: timedelta(days=7),
}
SOMEONE_WAITS = {
    Reason.FLAGGED,
    Reason.RHYTHM,
    Reason.DETAILS_CHANGED,
    Reason.NEWLY_FLAGGED,
    Reason.REQUESTED,
    Reason.UNUSABLE,
}
SUGGESTS_AN_ERROR = {Reason.UPLOADER_DISAGREES, Reason.SUSPECT_LABEL, Reason.OUTLIER}
# As much as half the range of doubt: a confident model that is wrong has the most to learn.
ERROR_BONUS = 0.5


def urgency_of(
    heart_check: Check, recordings: Sequence[Recording], reasons: Collection[str]
) -> Urgency:
    if SOMEONE_WAITS.isdisjoint(reasons) or all(r.origin == Origin.IMPORT for r in recordings):
        return Urgency.ROUTINE
    return Urgency.URGENT if urgent_reasons(heart_check, recordings) else Urgency.SOON


def urgent_reasons(heart_check: Check, recordings: Sequence[Recording]) -> list[str]:
    """In words for a clinician. They give away what the model heard."""
    return advise(situation_of(heart_check, recordings)).urgent_reasons


def has_warning_symptom(heart_check: Check) -> bool:
    return situation_of(heart_check, []).has_warning_symptom


def needs_care_today(heart_check: Check) -> bool:
    """Whether the age, symptoms and rates call for it, whatever a clinician then hears."""
    situation = situation_of(heart_check, heart_check.recordings.select_related("analysis"))
    rates = [{"outcome": Outcome.CLEAR, "heart_rate_bpm": rate} for rate in situation.rates_bpm]
    return advise(replace(situation, results=rates)).step.level >= Level.TODAY


def learning_value_of(recordings: Sequence[Recording], reasons: Collection[str]) -> float:
    doubt = max((_doubt(r.analysis) for r in recordings if r.analysis), default=0.0)
    return doubt + (0 if SUGGESTS_AN_ERROR.isdisjoint(reasons) else ERROR_BONUS)


def _doubt(analysis: Analysis) -> float:
    """The entropy of the model's probabilities, from 0 (sure) to 1."""
    shares = analysis.result["probabilities"].values()
    return -sum(share * math.log(share) for share in shares if share > 0) / math.log(len(FINDINGS))
