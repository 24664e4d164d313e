"""Cases whose answer is known, which curators mix into the queue."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.choices import FINDING_CHOICES
from screening.recordings.models import Recording
from screening.review.choices import Reason, Urgency
from screening.review.models import Case, ConfirmedLabel, KnownAnswer
from screening.review.queue.priority import ALLOWED_WAIT


@transaction.atomic
def add_known_answer(*, recording: Recording, actor: User | None, finding: str = "") -> KnownAnswer:
    """Without `finding`, the answer is the recording's confirmed label."""
    lock_check(recording.heart_check_id)
    confirmed = ConfirmedLabel.objects.filter(recording=recording).first()
    finding = finding or (confirmed.finding if confirmed else "")
    if finding not in FINDING_CHOICES:
        raise Refusal("no_finding", _("A known answer needs one of the five findings."))
    if recording.analysis_id is None:
        raise Refusal("not_ready", _("This recording has not been analysed."), status=409)
    known = KnownAnswer.objects.filter(recording=recording).first()
    if known is None:
        # It looks like a random sample, so that a clinician cannot tell the two apart.
        case = Case.objects.create(
            heart_check=recording.heart_check,
            is_test=True,
            is_blind=True,
            reason=Reason.SAMPLE,
            due_at=timezone.now() + ALLOWED_WAIT[Urgency.ROUTINE],
        )
        case.referrals.create(recording=recording, reason=Reason.SAMPLE)
        known = KnownAnswer(recording=recording, case=case)
    known.finding, known.is_active = finding, True
    known.save()
    audit.record(action="known_answer.add", actor=actor, target=recording)
    return known


def retire_known_answer(*, recording: Recording, actor: User | None) -> None:
    """It is offered no more. The readings that it had still count."""
    if KnownAnswer.objects.filter(recording=recording, is_active=True).update(is_active=False):
        audit.record(action="known_answer.retire", actor=actor, target=recording)
