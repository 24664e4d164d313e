"""Erasing recordings with their audio, copies, analyses and features, and erasing accounts."""

import logging
from datetime import timedelta
from functools import partial

from allauth.account.models import EmailAddress
from axes.utils import reset as reset_lockouts
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.mail.outbox import waiting_for
from screening.accounts.models import AuditEvent, Role, SignInLink, User
from screening.core.refusal import Refusal
from screening.core.storage import VersionsRemain
from screening.recordings import hooks
from screening.recordings.analysis.decoded_audio import DECODED_PART
from screening.recordings.analysis.outcomes import lock_check, update_outcome
from screening.recordings.models import Check, Person, Recording

logger = logging.getLogger(__name__)

FILES_LEFT = "recording.erase_later"
# Longer than any outage of storage that a site would live through.
RETRY_FOR = timedelta(days=7)


@transaction.atomic
def erase_recording(*, recording: Recording, actor: User | None = None) -> None:
    """A check goes with its last recording, and a person with their last check."""
    heart_check = lock_check(recording.heart_check_id)
    if heart_check is None:
        return
    for handler in hooks.before_erasure:
        handler(recording)
    audit.record(action="recording.erase", actor=actor, target=recording)
    names = [str(recording.original.name), recording.file_name(DECODED_PART)]
    transaction.on_commit(partial(_delete_or_note, names))
    Recording.objects.filter(pk=recording.pk).delete()
    if heart_check.recordings.exists():
        update_outcome(heart_check)
    else:
        heart_check.delete()
        Person.objects.filter(pk=heart_check.person_id, checks=None).delete()


@transaction.atomic
def erase_check(*, heart_check: Check, actor: User | None = None) -> None:
    lock_check(heart_check.pk)
    for recording in Recording.objects.filter(heart_check=heart_check):
        erase_recording(recording=recording, actor=actor)
    # A clinician's check is saved before its first recording, and may never have got one.
    Check.objects.filter(pk=heart_check.pk).delete()


def erase_people(*, people: QuerySet[Person], actor: User | None = None) -> None:
    for heart_check in Check.objects.filter(person__in=people):
        erase_check(heart_check=heart_check, actor=actor)
    people.filter(checks__recordings=None).delete()


@transaction.atomic
def erase_account(*, user: User) -> None:
    """The audit log keeps the account's number, which then names nobody."""
    administrators = User.objects.with_role(Role.ADMINISTRATOR).select_for_update(no_key=True)
    if list(administrators.order_by("pk")) == [user]:
        message = _("You are this site's only administrator. Make someone else one first.")
        raise Refusal("last_administrator", message, status=409)
    erase_people(people=user.people.all(), actor=user)
    audit.record(action="account.erase", actor=user, target=user)
    SignInLink.objects.filter(email=user.email).delete()
    addresses = EmailAddress.objects.filter(user=user).values_list("email", flat=True)
    waiting_for([user.email, *addresses]).delete()
    reset_lockouts(username=user.email)
    user.delete()


def finish_erasures() -> None:
    """Delete the files that storage would not delete when their recording was erased."""
    notes = AuditEvent.objects.filter(action=FILES_LEFT, at__gt=timezone.now() - RETRY_FOR)
    for names in notes.values_list("details__files", flat=True):
        _delete(names)


def _delete_or_note(names: list[str]) -> None:
    """The row has gone, so its owner cannot ask again."""
    if not _delete(names):
        audit.record(action=FILES_LEFT, actor=None, files=names)


def _delete(names: list[str]) -> bool:
    """One file that will not go never keeps the others."""
    are_gone = True
    for name in names:
        try:
            default_storage.delete(name)
        except Exception as error:
            cause = error if isinstance(error, VersionsRemain) else ""
            logger.exception("Erased audio is still in storage, and will be tried again. %s", cause)
            are_gone = False
    return are_gone
