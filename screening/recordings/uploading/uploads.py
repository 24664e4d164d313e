"""Storing a recording. Pages, the API and imports all come through `add_recording`."""

import hashlib
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import IntegrityError, InterfaceError, OperationalError, connection, transaction
from django.utils.crypto import salted_hmac

from processing.audio import AudioError
from screening.accounts.models import User
from screening.core.keys import hash_key, new_key
from screening.core.resource_limits.audio import probe
from screening.core.storage import require_room
from screening.recordings.models import Check, Person, Recording
from screening.recordings.sources.assigning import source_for
from screening.recordings.tasks import enqueue_analysis
from screening.recordings.uploading.receiving import refusal_for


@dataclass(frozen=True)
class Upload:
    recording: Recording
    access_key: str
    is_repeat: bool = False


def new_check(
    *, owner: User | None = None, visitor: uuid.UUID | None = None, age_group: str = ""
) -> Check:
    """An unsaved check of a new person, which `add_recording` saves with its first recording."""
    person = Person(owner=owner, visitor=None if owner else visitor, age_group=age_group)
    return Check(person=person, age_group=age_group)


def add_recording(
    *,
    audio: Path,
    heart_check: Check,
    name: str = "",
    uploader: User | None = None,
    idempotency_key: str = "",
    **details: Any,
) -> Upload:
    """Store the file, then its row, then queue it. Raises `Refusal` if it is not usable audio.

    `details` are further fields of `Recording`. The same bytes from the same uploader with the
    same `idempotency_key` give back the first upload and its access key.
    """
    try:
        probe(audio)
    except AudioError as error:
        raise refusal_for(error) from error
    with audio.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    attempt = f"{uploader and uploader.pk}:{sha256}:{idempotency_key or new_key()}"
    if idempotency_key and (repeat := _earlier_upload(attempt)):
        return repeat
    recording = Recording(
        heart_check=heart_check,
        original_name=_printable(name),
        size_bytes=audio.stat().st_size,
        sha256=sha256,
        uploader=uploader,
        idempotency_hash=hash_key(attempt) if idempotency_key else None,
        **details,
    )
    recording.assigned_source = source_for(recording)
    access_key = _access_key(recording, attempt)
    recording.access_key_hash = hash_key(access_key)
    try:
        _store(recording, audio)
    except IntegrityError:
        if repeat := _earlier_upload(attempt):
            return repeat
        raise
    enqueue_analysis(recording)
    return Upload(recording, access_key)


def _store(recording: Recording, audio: Path) -> None:
    require_room(recording.size_bytes)
    with audio.open("rb") as file:
        name = default_storage.save(recording.file_name("original"), File(file))
    recording.original = name
    committing = False
    try:
        with transaction.atomic():
            for row in (recording.heart_check.person, recording.heart_check, recording):
                if row._state.adding:
                    row.save(force_insert=True)
            committing = True
    except Exception as error:
        # A database server may commit and then fail to say so. The row would need its file.
        is_cut_off = isinstance(error, OperationalError | InterfaceError)
        if not (committing and is_cut_off and connection.vendor != "sqlite"):
            default_storage.delete(name)
        raise


def _earlier_upload(attempt: str) -> Upload | None:
    alike = Recording.objects.filter(idempotency_hash=hash_key(attempt))
    # There is hardly ever one, and asking for every column costs twice as much.
    recording = alike.first() if alike.exists() else None
    return Upload(recording, _access_key(recording, attempt), True) if recording else None


def _access_key(recording: Recording, attempt: str) -> str:
    """Derived, so that a retry can be told the key although only its hash is stored."""
    return salted_hmac("access key", f"{recording.pk}:{attempt}", algorithm="sha256").hexdigest()


def _printable(name: str) -> str:
    """Databases refuse the NULs and lone surrogates that file names can hold."""
    return name.replace("\0", "").encode(errors="replace").decode()[:255]
