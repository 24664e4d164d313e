"""Private files: the default folder storage, and reading from any storage by path."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.db.models.fields.files import FieldFile

from screening.core.environment import private_folder
from screening.core.error_responses import no_room

DRAFT_PREFIX = ".draft-"
# No upload takes this long to arrive.
STALE_AFTER_S = 86400


class VersionsRemain(OSError):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The bucket would not remove a deleted file's earlier versions ({cause}). Allow "
            "s3:ListBucketVersions and s3:DeleteObjectVersion, and lift any object lock."
        )


class DurableStorage(FileSystemStorage):
    """A file is either whole and on disk, or absent. As on S3, a name saved twice is replaced."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: File) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(dir=target.parent, prefix=DRAFT_PREFIX)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.writelines(content.chunks())
                file.flush()
                os.fsync(descriptor)
            Path(draft).replace(target)
        finally:
            Path(draft).unlink(missing_ok=True)
        _sync_folder(target.parent)
        return name


def _sync_folder(folder: Path) -> None:
    """Without this, a power cut can keep a file's bytes and lose its name."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def require_room(size_bytes: int) -> None:
    """Raises `Refusal` if storing this much more would eat into the disk's reserve."""
    if isinstance(default_storage, FileSystemStorage):
        free_bytes = shutil.disk_usage(private_folder(Path(default_storage.location))).free
        if free_bytes - size_bytes < settings.RESERVED_DISK_BYTES:
            raise no_room()


def stored_names(folder: str = "", *, drafts: bool = False) -> Iterator[str]:
    """Every file under a folder of the storage."""
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    prefix = f"{folder}/" if folder else ""
    yield from (prefix + name for name in files if drafts or not name.startswith(DRAFT_PREFIX))
    for name in folders:
        yield from stored_names(prefix + name, drafts=drafts)


def remove_stale_uploads() -> None:
    """A killed process leaves its temporary files, which hold someone's audio."""
    for path in Path(str(settings.FILE_UPLOAD_TEMP_DIR)).glob("tmp*"):
        with suppress(FileNotFoundError):
            if path.is_file() and time.time() - path.stat().st_mtime > STALE_AFTER_S:
                path.unlink()


@contextmanager
def local_path(stored: FieldFile) -> Iterator[Path]:
    """A path to a stored file, for readers that must seek. Remote files are copied first."""
    if isinstance(stored.storage, FileSystemStorage):
        yield Path(stored.path)
        return
    with tempfile.NamedTemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as copy:
        with stored.storage.open(str(stored.name)) as source:
            shutil.copyfileobj(source, copy)
        copy.flush()
        yield Path(copy.name)
