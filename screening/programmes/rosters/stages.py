"""Keeping a patient's line of the roster in step with their checks and referrals.

What a result means comes from the advice. This only says whose turn it is to act on it.
Whoever locks both a check and its patient locks the check first.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Exists, OuterRef

from screening.core.queries import only_row
from screening.programmes.choices import SITES, Stage, TestResult, Verdict
from screening.programmes.models import CareReferral, Patient, Programme
from screening.programmes.referrals.needed_tests import is_answered
from screening.recordings.choices import PENDING
from screening.recordings.models import Check, Recording
from screening.recordings.results.advice.rules import FAILURES_BEFORE_STOPPING, advise
from screening.recordings.results.answers import Answer, answer_for
from screening.recordings.results.wording.steps import Level
from screening.review.requests import has_clinicians

# From this level up, the advice is to see a doctor.
DOCTOR = Level.WEEKS
PATIENTS_A_RUN = 500


def lock_patient(patient_id: UUID) -> Patient | None:
    return Patient.objects.select_for_update(no_key=True).filter(pk=patient_id).first()


def answers_of(patient: Patient) -> list[Answer]:
    """Newest first. A check with neither a recording nor a symptom says nothing."""
    if patient.person_id is None:
        return []
    checks = Check.objects.filter(person=patient.person_id).select_related("person")
    answers = map(answer_for, checks.order_by("-created_at"))
    return [answer for answer in answers if answer.takes or answer.symptoms]


def unscreened_stage(consent: bool | None) -> Stage:
    return {None: Stage.NO_CONSENT, True: Stage.TO_SCREEN, False: Stage.DECLINED}[consent]


@transaction.atomic
def refresh(patient_id: UUID) -> None:
    patient = lock_patient(patient_id)
    if patient is None:
        return
    answers = answers_of(patient)
    referrals = list(patient.referrals.order_by("is_concluded", "-created_at"))
    referral = referrals[0] if referrals else None
    unanswered = [each for each in answers if not _is_answered(each, referrals)]
    shown = _most_pressing(unanswered)
    flags = [each for each in answers if _is_flagged(each)]
    Patient.objects.filter(pk=patient_id).update(
        stage=_stage(patient, shown, referral),
        is_screened=any(each.usable for each in answers),
        is_flagged=bool(flags),
        verdict=_verdict(flags),
        test_result=_test_result(referrals),
        **_result(shown),
    )


def refresh_for_check(heart_check: Check) -> None:
    if patient_id := patient_id_of(heart_check):
        refresh(patient_id)


def patient_id_of(heart_check: Check) -> UUID | None:
    patients = Patient.objects.filter(person=heart_check.person_id)
    return only_row(patients.order_by().values_list("pk", flat=True))


def mark_for_refresh(programme: Programme) -> None:
    """There may be thousands, so `refresh_waiting` works through them."""
    screened = programme.patients.exclude(heart_check=None)
    screened.filter(stage__in=[Stage.DONE, Stage.TO_RETAKE]).update(stage=Stage.ANALYSING)


def refresh_waiting() -> None:
    """Those who wait for nothing: a recording that fails gets no analysis to announce it."""
    pending = Recording.objects.filter(heart_check__person=OuterRef("person"), status__in=PENDING)
    waiting = Patient.objects.filter(~Exists(pending), stage=Stage.ANALYSING)
    for patient_id in list(waiting.values_list("pk", flat=True)[:PATIENTS_A_RUN]):
        refresh(patient_id)


def _is_answered(answer: Answer, referrals: list[CareReferral]) -> bool:
    return all(each.is_concluded for each in referrals) and is_answered(answer, referrals)


def _most_pressing(answers: Sequence[Answer]) -> Answer | None:
    """The newest, except that a later check never hides an earlier one's advice to see a doctor."""
    pressing = [each for each in answers if each.step.level >= DOCTOR] or answers[:1]
    return max(pressing, key=lambda each: each.step.level, default=None)


def _is_flagged(answer: Answer) -> bool:
    return advise(replace(answer.situation, review=None, symptoms=())).step.level >= DOCTOR


def _verdict(flags: list[Answer]) -> str:
    levels = [each.clinician.step.level for each in flags if each.clinician and each.is_reviewed]
    if any(level >= DOCTOR for level in levels):
        return Verdict.UPHELD
    return Verdict.CLEARED if flags and levels.count(Level.NONE) == len(flags) else ""


def _test_result(referrals: list[CareReferral]) -> str:
    if any(each.is_abnormal for each in referrals):
        return TestResult.ABNORMAL
    return TestResult.NORMAL if any(each.is_concluded for each in referrals) else ""


def _result(answer: Answer | None) -> dict[str, Any]:
    if answer is None:
        return {"heart_check": None, "outcome": "", "level": 0, "step_code": ""}
    return {
        "heart_check": answer.heart_check,
        "outcome": answer.outcome,
        "level": answer.step.level,
        "step_code": answer.step.code,
    }


def _stage(patient: Patient, answer: Answer | None, referral: CareReferral | None) -> Stage:
    if referral and not referral.is_concluded:
        return Stage(referral.state)
    if answer is None:
        return Stage.DONE if referral else unscreened_stage(patient.consent)
    if answer.step.level >= DOCTOR:
        can_wait = answer.step.level < Level.DAYS and not answer.advice.is_from_clinician
        is_queued = answer.heart_check.cases.filter(is_waiting=True, is_test=False).exists()
        return Stage.IN_REVIEW if can_wait and is_queued and has_clinicians() else Stage.TO_REFER
    if answer.is_pending:
        return Stage.ANALYSING
    if answer.step.level == Level.NONE and _sites_done(answer) >= patient.programme.sites_needed:
        return Stage.DONE
    return Stage.DECLINED if patient.consent is False else Stage.TO_RETAKE


def _sites_done(answer: Answer) -> int:
    """A site that has failed time and again is not asked for once more."""
    tries = Counter(take.recording.site for take in answer.takes)
    given_up = {site for site in SITES if tries[site] >= FAILURES_BEFORE_STOPPING}
    return len({take.recording.site for take in answer.usable} | given_up)
