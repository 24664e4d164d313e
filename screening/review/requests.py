"""Review as the person sees it: asking for one, waiting, and the clinician's answer."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Min
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from processing.vocabulary import Finding
from screening.accounts.models import Role, User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.hooks import ClinicianAnswer
from screening.recordings.models import Check
from screening.recordings.results.answers import advice_for
from screening.recordings.results.wording.steps import CLINICIANS_STEPS, Level
from screening.review.choices import (
    CANNOT_TELL,
    IRREGULAR_RHYTHM,
    SEE_A_DOCTOR,
    UNUSUAL,
    Reason,
    Step,
)
from screening.review.labels.findings import single_finding
from screening.review.labels.site_answers import SiteAnswers, site_answers
from screening.review.models import Case, Reading
from screening.review.queue.cases import refer
from screening.review.queue.priority import SOMEONE_WAITS
from screening.review.queue.triage import unreviewed_origins

LEVELS: dict[str, Level] = {
    Step.NOTHING: Level.NONE,
    Step.RECORD_AGAIN: Level.RECHECK,
    Step.ROUTINE: Level.WEEKS,
    Step.SOON: Level.DAYS,
    Step.TODAY: Level.TODAY,
}
ADVICE = {
    step: (CLINICIANS_STEPS[level].headline, CLINICIANS_STEPS[level].tone)
    for step, level in LEVELS.items()
}
# The person is told of everything unusual, or else the first of the rest that any site had.
HEARD = {
    Finding.MURMUR.value: gettext_lazy(
        "The clinician heard a murmur, a whooshing sound between the beats."
    ),
    Finding.EXTRA_SOUND.value: gettext_lazy("The clinician heard an extra heart sound."),
    Finding.EXTRASYSTOLE.value: gettext_lazy("The clinician heard early or skipped beats."),
    IRREGULAR_RHYTHM: gettext_lazy("The clinician heard an uneven rhythm."),
    CANNOT_TELL: gettext_lazy("The clinician could not tell from what was recorded."),
    Finding.NORMAL.value: gettext_lazy(
        "The clinician heard nothing unusual. A heart problem can make no sound at all."
    ),
    Finding.ARTIFACT.value: gettext_lazy(
        "The clinician could not hear a heartbeat clearly. That says nothing about the heart."
    ),
}


def has_clinicians() -> bool:
    """Whether there are enough to settle a case."""
    return User.objects.with_role(Role.CLINICIAN).count() >= settings.REVIEW_READERS


def can_be_reviewed(heart_check: Check) -> bool:
    heard = heart_check.recordings.exclude(analysis=None)
    return heard.exclude(origin__in=unreviewed_origins()).exists()


def case_of(heart_check: Check) -> Case | None:
    return heart_check.cases.filter(is_test=False).select_related("answer").first()


@transaction.atomic
def request_review(*, heart_check: Check, note: str = "") -> None:
    """Asking twice is the same as asking once."""
    if not has_clinicians():
        raise Refusal("no_clinician", _("This site has no clinician to ask."), status=409)
    if lock_check(heart_check.pk) is None or not can_be_reviewed(heart_check):
        raise Refusal("not_ready", _("This check has nothing for a clinician to hear."), status=409)
    case = case_of(heart_check)
    if case is None or not case.referrals.filter(reason=Reason.REQUESTED).exists():
        refer(heart_check=heart_check, reason=Reason.REQUESTED, note=note)


def review_of(heart_check: Check) -> dict[str, Any]:
    """A check that is queued only for the site's own purposes promises the person nothing."""
    case = case_of(heart_check)
    available = has_clinicians()
    answer = _answer(case, site_answers(case)) if case and case.answer else None
    is_promised = case and case.is_waiting and available and case.reason in SOMEONE_WAITS
    state = "waiting" if is_promised else "answered" if answer else "none"
    return {
        "state": state,
        "clinician_available": available,
        "answer": answer,
        "next_step": str(advice_for(heart_check).step.headline),
    }


def clinician_answer(heart_check: Check) -> ClinicianAnswer | None:
    case = case_of(heart_check)
    if case is None or case.answer is None:
        return None
    told = site_answers(case)
    if (answer := _answer(case, told)) is None:
        return None
    return ClinicianAnswer(
        next_step=answer["advice"],
        heard=answer["heard"],
        tone=ADVICE[case.answer.step][1],
        answered_at=case.answer.created_at,
        message=case.answer.message,
        level=LEVELS[case.answer.step],
        is_settled=not case.is_waiting,
        heard_all=_heard_all(heart_check, case.answer, answer["findings"]),
        sites=told.sites,
        reader_name=told.reader_name,
    )


def _heard_all(heart_check: Check, reading: Reading, findings: list[dict[str, Any]]) -> bool:
    """A label that was given with the upload knew nothing of the rate or the rhythm."""
    asked = {each["recording_id"] for each in findings}
    analysed = heart_check.recordings.annotate(first_at=Min("analyses__created_at"))
    return all(
        str(recording_id) in asked and first_at <= reading.created_at
        for recording_id, first_at in analysed.exclude(first_at=None).values_list("pk", "first_at")
    )


def _answer(case: Case, told: SiteAnswers) -> dict[str, Any] | None:
    if case.answer is None or (case.is_waiting and case.answer.step not in SEE_A_DOCTOR):
        return None
    if not told.sites:
        return None
    findings = [
        {
            "recording_id": str(each.recording_id),
            "site": each.site,
            "finding": single_finding(each.findings[0]),
            "text": each.text,
        }
        for each in told.sites
    ]
    heard = [one for one in HEARD if any(one in each.findings for each in told.sites)]
    heard = [each for each in heard if each in UNUSUAL] or heard[:1]
    return {
        "step": case.answer.step,
        "advice": str(ADVICE[case.answer.step][0]),
        "heard": " ".join(str(HEARD[each]) for each in heard),
        "message": case.answer.message,
        "answered_at": case.answer.created_at.isoformat(),
        "findings": findings,
    }
