"""Importing an uploaded zip: a worker previews it, and imports it once a curator agrees."""

import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify

from processing.datasets import Dataset, DatasetError, read_dataset
from processing.datasets.archive import extract_zip
from processing.progress import Progress, no_progress
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.core.storage import local_path, require_room
from screening.curation.choices import JobStatus, Kind
from screening.curation.jobs import lifecycle
from screening.curation.models import Job
from screening.curation.transfer import importing

# Nearly four times the largest public set.
MAX_ZIP_BYTES = 2 * 2**30
ZIP_START = b"PK"


def upload_zip(*, file: File, name: str = "", may_publish: bool, actor: User | None) -> Job:
    if file.read(len(ZIP_START)) != ZIP_START:
        raise Refusal("not_a_zip", "This is not a zip file. Zip the data set's folder.")
    lifecycle.check_room()
    require_room(file.size)
    job = Job(id=uuid.uuid4())
    stored = default_storage.save(job.file_name("zip"), file)
    options = {
        "name": collection_name(name or Path(file.name or "").stem),
        "may_publish": may_publish,
        "confirmed": False,
    }
    job = lifecycle.add_job(kind=Kind.IMPORT, actor=actor, id=job.pk, file=stored, options=options)
    lifecycle.enqueue_job(job)
    return job


def collection_name(text: str) -> str:
    return slugify(text, allow_unicode=True)[:60] or "import"


@transaction.atomic
def confirm_import(*, job: Job, actor: User | None) -> None:
    """After a preview, or to carry on after a failure."""
    waiting = Job.objects.filter(
        pk=job.pk, kind=Kind.IMPORT, status__in=(JobStatus.PREVIEWED, JobStatus.FAILED)
    )
    if not waiting.exclude(file="").update(
        status=JobStatus.QUEUED,
        options=job.options | {"confirmed": True},
        attempts=0,
        error="",
        alive_at=timezone.now(),
    ):
        raise Refusal("not_previewed", "This job is not waiting to be confirmed.", status=409)
    audit.record(action="dataset.import", actor=actor, target=job)
    job.refresh_from_db()
    lifecycle.enqueue_job(job)


def run_import(job: Job, progress: Progress) -> dict[str, Any]:
    options = job.options
    try:
        with (
            local_path(job.file) as archive,
            unpacked(archive, options["name"], job.pk.hex, progress) as dataset,
        ):
            if not options["confirmed"]:
                result = importing.preview(dataset=dataset, progress=progress)
                return {"status": JobStatus.PREVIEWED, "result": result}
            report = importing.import_dataset(
                dataset=dataset, may_publish=options["may_publish"], progress=progress
            )
    except DatasetError:
        if not options["confirmed"]:
            lifecycle.delete_file(job)
        raise
    lifecycle.delete_file(job)
    return {"result": job.result | report.as_dict()}


@contextmanager
def unpacked(
    archive: Path, name: str, scratch_name: str, progress: Progress = no_progress
) -> Iterator[Dataset]:
    """The folder is called `name`, because the ids of a table's people begin with their folder's.

    A run that was killed leaves its scratch folder for the next attempt to finish and remove.
    """
    scratch = Path(settings.FILE_UPLOAD_TEMP_DIR, f"zip-{scratch_name}")
    try:
        left_out = extract_zip(
            archive, scratch / name, progress=lambda done, total: progress("Unpacking", done, total)
        )
        progress("Reading the labels", 0, 0)
        dataset = read_dataset(scratch / name)
        yield replace(dataset, skipped=[*left_out, *dataset.skipped])
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
