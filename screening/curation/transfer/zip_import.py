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
from processing.datasets.dataset import NoLabelsError
from processing.datasets.tables.mapping import TableMapping
from processing.progress import Progress, no_progress
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.core.storage import local_path, require_room
from screening.curation.choices import JobStatus, Kind
from screening.curation.jobs import lifecycle
from screening.curation.models import Job
from screening.curation.transfer import importing
from screening.curation.transfer.import_entries import storable
from screening.curation.transfer.mappings import mapping_of, saved_mapping

# Nearly four times the largest public set.
MAX_ZIP_BYTES = 2 * 2**30
ZIP_START = b"PK"


def upload_zip(
    *,
    file: File,
    name: str = "",
    may_publish: bool,
    actor: User | None,
    mapping: TableMapping | None = None,
    review_unlabelled: bool = False,
) -> Job:
    """With no `mapping`, that of the collection's last import is used."""
    if file.read(len(ZIP_START)) != ZIP_START:
        raise Refusal("not_a_zip", "This is not a zip file. Zip the data set's folder.")
    lifecycle.check_room()
    require_room(file.size)
    job = Job(id=uuid.uuid4())
    stored = default_storage.save(job.file_name("zip"), file)
    name = collection_name(name or Path(file.name or "").stem)
    options = {"name": name, "may_publish": may_publish, "confirmed": False}
    options |= _reading_options(mapping or saved_mapping(name), review_unlabelled)
    job = lifecycle.add_job(kind=Kind.IMPORT, actor=actor, id=job.pk, file=stored, options=options)
    lifecycle.enqueue_job(job)
    return job


def collection_name(text: str) -> str:
    return slugify(text, allow_unicode=True)[:60] or "import"


def _reading_options(mapping: TableMapping | None, review_unlabelled: bool) -> dict[str, Any]:
    mapped = {"mapping": storable(mapping.as_dict())} if mapping else {}
    return mapped | {"review_unlabelled": review_unlabelled}


@transaction.atomic
def preview_again(*, job: Job, mapping: TableMapping, review_unlabelled: bool) -> None:
    is_mapped = bool(mapping.columns or mapping.values)
    options = _reading_options(mapping if is_mapped else None, review_unlabelled)
    _queue_again(job, [JobStatus.PREVIEWED], options)


@transaction.atomic
def confirm_import(*, job: Job, actor: User | None, update: bool = True) -> None:
    """After a preview, or to carry on after a failure. It updates only if the preview said so."""
    update = job.options.get("update", update and bool(job.result.get("updated")))
    _queue_again(
        job, [JobStatus.PREVIEWED, JobStatus.FAILED], {"confirmed": True, "update": update}
    )
    audit.record(action="dataset.import", actor=actor, target=job)


def _queue_again(job: Job, statuses: list[JobStatus], options: dict[str, Any]) -> None:
    waiting = Job.objects.filter(pk=job.pk, kind=Kind.IMPORT, status__in=statuses)
    if not waiting.exclude(file="").update(
        status=JobStatus.QUEUED,
        options=job.options | options,
        attempts=0,
        error="",
        alive_at=timezone.now(),
    ):
        raise Refusal("not_previewed", "This job is not waiting to be confirmed.", status=409)
    job.refresh_from_db()
    lifecycle.enqueue_job(job)


def run_import(job: Job, progress: Progress) -> dict[str, Any]:
    try:
        result = _run(job, progress)
    except DatasetError as error:
        if job.options["confirmed"]:
            raise
        if not isinstance(error, NoLabelsError):
            lifecycle.delete_file(job)
            raise
        # The curator can still map its table, or send its audio to review.
        result = importing.preview(dataset=error.dataset)
    if not job.options["confirmed"]:
        return {"status": JobStatus.PREVIEWED, "result": result}
    lifecycle.delete_file(job)
    return {"result": lifecycle.without_cells(job.result | result)}


def _run(job: Job, progress: Progress) -> dict[str, Any]:
    options = job.options
    reading = {"mapping": mapping_of(job), "unlabelled": options.get("review_unlabelled", False)}
    with (
        local_path(job.file) as archive,
        unpacked(archive, options["name"], job.pk.hex, progress, **reading) as dataset,
    ):
        if not options["confirmed"]:
            return importing.preview(dataset=dataset, progress=progress)
        report = importing.import_dataset(
            dataset=dataset,
            may_publish=options["may_publish"],
            progress=progress,
            update=options.get("update", False),
        )
    return report.as_dict() | {"updated": report.updated}


@contextmanager
def unpacked(
    archive: Path,
    name: str,
    scratch_name: str,
    progress: Progress = no_progress,
    *,
    mapping: TableMapping | None = None,
    unlabelled: bool = False,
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
        dataset = read_dataset(scratch / name, mapping=mapping, unlabelled=unlabelled)
        yield replace(dataset, skipped=[*left_out, *dataset.skipped])
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
