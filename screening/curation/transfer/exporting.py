"""Writing the recordings that may be published as a data set."""

import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import Q, QuerySet

from processing.datasets import Entry, Skip
from processing.datasets.export import write_dataset
from processing.progress import Progress, no_progress
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.resource_limits.audio import published_audio
from screening.core.storage import local_path
from screening.curation.models import Job
from screening.curation.selections import pack_ids, usable
from screening.curation.transfer.datasheet import dataset_version, datasheet
from screening.curation.transfer.export_entries import public_entries
from screening.curation.transfer.importing import FIRST_FILE_COLUMN
from screening.recordings.choices import Purpose, Status
from screening.recordings.models import Recording
from screening.review.choices import CONFIRMED_CHOICES


@dataclass(frozen=True)
class Export:
    version: str
    recording_ids: list[str]
    skipped: list[Skip]


def publishable() -> QuerySet[Recording]:
    """A data set's `unsure` confirms nothing, but is still its label."""
    undecided = Q(annotation__isnull=False) & ~Q(annotation__label__in=["", *CONFIRMED_CHOICES])
    labelled = usable(Purpose.PUBLICATION).filter(Q(confirmed__isnull=False) | undecided)
    return labelled.exclude(status=Status.FAILED)


def export_dataset(*, folder: Path, actor: User | None, progress: Progress = no_progress) -> Export:
    """Raises `DatasetError` unless `folder` is new or empty."""
    entries = public_entries(publishable())
    version = dataset_version(entries)
    skipped = write_dataset(
        folder,
        _with_audio(entries),
        datasheet=datasheet(entries, version),
        extra_columns=("device", "labelled_by", FIRST_FILE_COLUMN),
        progress=lambda done: progress("Writing audio", done, len(entries)),
        encode=published_audio,
    )
    missing = {skip.file for skip in skipped}
    ids = [entry.name for entry in entries if entry.name not in missing]
    audit.record(action="dataset.export", actor=actor, version=version, recordings=len(ids))
    return Export(version, ids, skipped)


def _with_audio(entries: list[Entry]) -> Iterator[Entry]:
    for entry in entries:
        try:
            with local_path(Recording(original=str(entry.path)).original) as path:
                yield replace(entry, path=path)
        except FileNotFoundError:
            # Erased meanwhile. The writer reports a path that leads nowhere.
            yield replace(entry, path=Path(settings.MEDIA_ROOT, entry.path))


def run_export(job: Job, progress: Progress) -> dict[str, Any]:
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as scratch:
        folder, archive = Path(scratch, "dataset"), Path(scratch, "dataset.zip")
        export = export_dataset(folder=folder, actor=job.requested_by, progress=progress)
        with zipfile.ZipFile(archive, "w") as packed:
            for path in sorted(folder.rglob("*")):
                packed.write(path, f"lubdub-{export.version}/{path.relative_to(folder)}")
        progress("Storing the zip", 0, 0)
        with archive.open("rb") as file:
            name = default_storage.save(job.file_name("zip"), File(file))
    result = {
        "version": export.version,
        "exported": len(export.recording_ids),
        "skipped": [vars(skip) for skip in export.skipped],
    }
    return {"file": name, "recording_ids": pack_ids(export.recording_ids), "result": result}
