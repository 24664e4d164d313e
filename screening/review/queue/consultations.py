"""Asking a colleague to hear a case."""

from django.db import transaction
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import Role, User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.review.models import Case
from screening.review.queue import leases
from screening.review.queue.access import visible_to
from screening.review.queue.cases import refresh


@transaction.atomic
def consult(*, case: Case, reader: User, note: str) -> None:
    """The case waits, even if it was settled, until another clinician has answered it."""
    if lock_check(case.heart_check_id) is None:
        raise Refusal("not_found", _("This check has been deleted."), status=404)
    case.refresh_from_db()
    colleagues = User.objects.with_role(Role.CLINICIAN).exclude(pk=reader.pk)
    row = Case.objects.filter(pk=case.pk)
    if not any(visible_to(each, row).exists() for each in colleagues):
        raise Refusal("no_colleague", _("There is no other clinician to ask."), status=409)
    leases.take(case=case, reader=reader)
    if case.is_test:
        # A known answer has nobody to ask, and must not give itself away by refusing.
        leases.skip(case=case, reader=reader)
        return
    case.consultations.create(asked_by=reader, note=note)
    audit.record(action="case.consult", actor=reader, target=case)
    leases.release(case=case, reader=reader)
    refresh(case)
