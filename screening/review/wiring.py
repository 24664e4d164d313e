"""What review adds to the hooks of the apps below it."""

from functools import partial
from typing import Any
from uuid import UUID

from django.db import transaction
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from screening.accounts.models import Role, User
from screening.accounts.roles import has_role
from screening.recordings import hooks
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Check, Recording
from screening.review import requests
from screening.review.labels.readings import is_hidden_from
from screening.review.models import Case, Consultation
from screening.review.queue.access import visible_to
from screening.review.queue.cases import refresh
from screening.review.queue.triage import follow_details, triage

hooks.after_analysis.add(triage)
hooks.after_details_change.add(follow_details)
hooks.clinician_answer.add(requests.clinician_answer)
hooks.has_clinicians.add(requests.has_clinicians)


@hooks.may_read.add
def clinicians_may_read(user: User, recording: Recording) -> bool:
    """Except while it would show them the model's answer to a blind reading."""
    if not has_role(user, Role.CLINICIAN):
        return False
    if not visible_to(user, Recording.objects.filter(pk=recording.pk)).exists():
        return False
    cases = Case.objects.filter(heart_check=recording.heart_check_id)
    to_read = [case for case in cases if case.is_waiting or case.leased_to_id == user.pk]
    return not any(is_hidden_from(case, user) for case in to_read)


@hooks.result_panels.add
def review_panel(request: HttpRequest, heart_check: Check) -> SafeString | None:
    review = requests.review_of(heart_check)
    if review["state"] == "answered" or not requests.can_be_reviewed(heart_check):
        return None
    context = {"review": review, "heart_check": heart_check}
    return render_to_string("review/panel.html", context, request)


@hooks.check_details.add
def review_details(heart_check: Check) -> dict[str, Any]:
    return {"review": requests.review_of(heart_check)}


@hooks.staff_notes.add
def consultation_notes(heart_check: Check) -> dict[str, Any]:
    asked = Consultation.objects.filter(case__heart_check=heart_check).order_by("pk")
    return {"consultations": list(asked.values("note", "created_at"))}


@hooks.before_erasure.add
def forget_recording(recording: Recording) -> None:
    Case.objects.filter(known_answer__recording=recording).delete()
    transaction.on_commit(partial(_refresh_what_is_left, recording.heart_check_id))


@transaction.atomic
def _refresh_what_is_left(check_id: UUID) -> None:
    heart_check = lock_check(check_id)
    if heart_check and (case := requests.case_of(heart_check)):
        refresh(case)
