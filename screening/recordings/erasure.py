"""Erasing a recording with its audio, copies, analyses and features."""

from functools import partial

from django.core.files.storage import default_storage
from django.db import transaction

from screening.accounts import audit
from screening.accounts.models import User
from screening.recordings import hooks
from screening.recordings.models import Person, Recording
from screening.recordings.outcomes import lock_check, update_outcome
from screening.recordings.sounds import DECODED_PART


@transaction.atomic
def erase_recording(*, recording: Recording, actor: User | None = None) -> None:
    """A check goes with its last recording, and a person with their last check."""
    heart_check = lock_check(recording.heart_check_id)
    if heart_check is None:
        return
    for handler in hooks.before_erasure:
        handler(recording)
    audit.record(action="recording.erase", actor=actor, target=recording)
    for name in (recording.original.name, recording.file_name(DECODED_PART)):
        transaction.on_commit(partial(default_storage.delete, str(name)))
    Recording.objects.filter(pk=recording.pk).delete()
    if heart_check.recordings.exists():
        update_outcome(heart_check)
    else:
        heart_check.delete()
        Person.objects.filter(pk=heart_check.person_id, checks=None).delete()
