"""How soon a case should be heard, and how much the model would learn from it."""

import math
from collections.abc import Collection, Sequence
from datetime import timedelta

from processing.vocabulary import FINDINGS, AgeGroup, Loudness, MurmurTiming, Outcome
from screening.recordings.choices import WARNING_SYMPTOMS, Origin
from screening.recordings.models import Analysis, Check, Recording
from screening.review.choices import Reason, Urgency

# Cases are heard in the order in which they fall due, so a routine one is never put off for ever.
ALLOWED_WAIT = {
    Urgency.URGENT: timedelta(hours=4),
    Urgency.SOON: timedelta(days=2),
    Urgency.ROUTINE: timedelta(days=7),
}
SOMEONE_WAITS = {Reason.FLAGGED, Reason.NEWLY_FLAGGED, Reason.REQUESTED, Reason.UNUSABLE}
# In a baby, a murmur can be the only sign of a defect that will not wait.
BABIES = {AgeGroup.NEONATE, AgeGroup.INFANT}
SUGGESTS_AN_ERROR = {Reason.UPLOADER_DISAGREES, Reason.SUSPECT_LABEL, Reason.OUTLIER}
# As much as half the range of doubt: a confident model that is wrong has the most to learn.
ERROR_BONUS = 0.5


def urgency_of(
    heart_check: Check, recordings: Sequence[Recording], reasons: Collection[str]
) -> Urgency:
    if SOMEONE_WAITS.isdisjoint(reasons) or all(r.origin == Origin.IMPORT for r in recordings):
        return Urgency.ROUTINE
    flagged = [
        r.analysis for r in recordings if r.analysis and r.analysis.outcome == Outcome.FLAGGED
    ]
    at_risk = bool(heart_check.symptoms) or heart_check.age_group in BABIES
    if flagged and (at_risk or any(map(_is_rarely_innocent, flagged))):
        return Urgency.URGENT
    return Urgency.URGENT if has_warning_symptom(heart_check) else Urgency.SOON


def has_warning_symptom(heart_check: Check) -> bool:
    return any(symptom in WARNING_SYMPTOMS for symptom in heart_check.symptoms)


def _is_rarely_innocent(analysis: Analysis) -> bool:
    murmur = analysis.result.get("murmur") or {}
    if murmur.get("timing") == MurmurTiming.HOLOSYSTOLIC:
        return murmur["loudness"] == Loudness.LOUD
    return murmur.get("timing") == MurmurTiming.DIASTOLIC


def learning_value_of(recordings: Sequence[Recording], reasons: Collection[str]) -> float:
    doubt = max((_doubt(r.analysis) for r in recordings if r.analysis), default=0.0)
    return doubt + (0 if SUGGESTS_AN_ERROR.isdisjoint(reasons) else ERROR_BONUS)


def _doubt(analysis: Analysis) -> float:
    """The entropy of the model's probabilities, from 0 (sure) to 1."""
    shares = analysis.result["probabilities"].values()
    return -sum(share * math.log(share) for share in shares if share > 0) / math.log(len(FINDINGS))
