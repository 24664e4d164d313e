"""Comparing storage with what the database says that it holds."""

import hashlib
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import PurePosixPath

from django.core.files.storage import default_storage
from django.utils import timezone

from screening.core.storage import stored_names
from screening.recordings.models import ModelVersion, Recording

# A file is stored a moment before its row.
SETTLED_AFTER = timedelta(hours=1)


def faults() -> Iterator[str]:
    """A line for each original or model that is missing, or no longer has its bytes."""
    originals = Recording.objects.values_list("original", "sha256")
    models = ModelVersion.objects.exclude(file="").values_list("file", "sha256")
    for files in (originals, models):
        for name, sha256 in files.iterator():
            try:
                with default_storage.open(name) as file:
                    digest = hashlib.sha256()
                    for chunk in file.chunks():
                        digest.update(chunk)
            except FileNotFoundError:
                yield f"{name} is missing."
            else:
                if digest.hexdigest() != sha256:
                    yield f"{name} has changed."


def erased_but_readable() -> list[str]:
    """Deleted files of which a versioned bucket still holds earlier versions."""
    return sorted(getattr(default_storage, "hidden_names", set)())


def orphans() -> Iterator[str]:
    """Audio with no row. A process that dies between storing the one and the other leaves it."""
    settled = timezone.now() - SETTLED_AFTER
    for name in stored_names("recordings", drafts=True):
        with suppress(ValueError):
            recording_id = uuid.UUID(PurePosixPath(name).name.partition(".")[0])
            if Recording.objects.filter(pk=recording_id).exists():
                continue
        with suppress(FileNotFoundError):
            if default_storage.get_modified_time(name) < settled:
                yield name
