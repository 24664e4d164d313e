"""Mail about review. It gives the next step but not what was heard, because mail is not private."""

import logging
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from screening.accounts.mail.outbox import send_or_keep
from screening.accounts.models import Role, User
from screening.recordings.results.answers import advice_for
from screening.review.models import Case
from screening.review.queue import listing
from screening.review.requests import has_clinicians

logger = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=15)
BATCH = 200


def notify_people() -> None:
    """Tell each person whose answer has come or changed. A mail that fails is tried again."""
    due = Case.objects.filter(notify_at__lte=timezone.now()).order_by("notify_at")
    for case in due.select_related("heart_check__person__owner", "answer")[:BATCH]:
        retry_at = timezone.now() + RETRY_AFTER
        if not Case.objects.filter(pk=case.pk, notify_at=case.notify_at).update(notify_at=retry_at):
            continue
        try:
            _notify(case)
        except OSError as error:
            logger.warning("The mail about %s was not sent: %s", case, type(error).__name__)
        else:
            Case.objects.filter(pk=case.pk, notify_at=retry_at).update(notify_at=None)


def _notify(case: Case) -> None:
    owner = case.heart_check.person.owner
    recording = case.heart_check.recordings.order_by("created_at").first()
    if owner and recording and case.answer and case.answer.reader_id != owner.pk:
        with translation.override(owner.language):
            subject = _("A clinician has listened to your check")
            step = advice_for(case.heart_check).step
            _mail(owner, subject, "answered", recording.get_absolute_url(), step=step).send()


def remind_clinicians() -> None:
    """If cases are overdue. With too few clinicians, administrators are told too."""
    counts = listing.counts()
    if not counts.overdue:
        return
    is_staffed = has_clinicians()
    people = User.objects.with_role(Role.CLINICIAN)
    if not is_staffed:
        people |= User.objects.with_role(Role.ADMINISTRATOR)
    path = reverse("review:home")
    context = {"counts": counts, "is_staffed": is_staffed}
    for person in people:
        with translation.override(person.language):
            subject = ngettext(
                "%d case has waited too long", "%d cases have waited too long", counts.overdue
            )
            send_or_keep(_mail(person, subject % counts.overdue, "overdue", path, **context))


def _mail(to: User, subject: str, template: str, path: str, **context: Any) -> EmailMessage:
    context["url"] = settings.SITE_URL + path
    body = render_to_string(f"review/mail/{template}.txt", context)
    subject = settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + subject
    return EmailMessage(subject, body, to=[to.email])
