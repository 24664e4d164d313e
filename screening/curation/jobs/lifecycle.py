"""Starting, stopping and tidying jobs. `runner` does the work."""

import os
import socket
from datetime import timedelta
from functools import partial
from typing import Any
from uuid import UUID

from django.core.files.storage import default_storage
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from screening.accounts import audit
from screening.accounts.models import User
from screening.celery import Queue, app, enqueue
from screening.core.refusal import Refusal
from screening.curation.choices import ACTIVE, JobStatus, Kind
from screening.curation.models import Job

# A running job reports every ten seconds.
SILENT_AFTER = timedelta(seconds=60)
MAX_ATTEMPTS = 3
GAVE_UP = "The worker stopped during every attempt. It may have run out of memory."
# Zips hold people's audio, so they are not kept for longer than they are needed.
FILES_KEPT = timedelta(days=7)
# Each holds a worker or a large file.
MAX_OPEN_JOBS = 20
OPEN = (*ACTIVE, JobStatus.PREVIEWED)
# By name, because `tasks` imports this module.
RUN_JOB = app.signature("screening.curation.tasks.run_job")


def listed_jobs() -> QuerySet[Job]:
    return Job.objects.exclude(kind=Kind.FEATURES).defer("recording_ids").order_by("-created_at")


def check_room() -> None:
    if listed_jobs().filter(status__in=OPEN).count() >= MAX_OPEN_JOBS:
        message = f"{MAX_OPEN_JOBS} jobs are already open. Wait for some, or cancel them."
        raise Refusal("too_many_jobs", message, status=429)


def start_job(*, kind: Kind, actor: User | None, **fields: Any) -> Job:
    check_room()
    job = add_job(kind=kind, actor=actor, **fields)
    enqueue_job(job)
    return job


def add_job(*, kind: Kind, actor: User | None, **fields: Any) -> Job:
    """A queued job that no worker has been told of."""
    try:
        with transaction.atomic():
            job = Job.objects.create(kind=kind, requested_by=actor, **fields)
    except IntegrityError as error:
        message = f"{Kind(kind).label} is already under way."
        raise Refusal("already_running", message, status=409) from error
    audit.record(action=f"job.{kind}", actor=actor, target=job)
    return job


def enqueue_job(job: Job) -> None:
    queue = Queue.IMPORTS if job.kind in (Kind.IMPORT, Kind.EXPORT) else Queue.TRAINING
    enqueue(RUN_JOB, str(job.pk), queue=queue.value)


def cancel_job(*, job: Job, actor: User | None) -> None:
    """A running job stops at its next report. What an import has already added stays."""
    if not Job.objects.filter(pk=job.pk, status__in=OPEN).update(status=JobStatus.CANCELLED):
        raise Refusal("not_open", "This job has already ended.", status=409)
    audit.record(action="job.cancel", actor=actor, target=job)
    delete_file(job)
    job.refresh_from_db()


def delete_file(job: Job) -> None:
    if job.file:
        transaction.on_commit(partial(default_storage.delete, str(job.file.name)))
    Job.objects.filter(pk=job.pk).update(file="", recording_ids=b"")
    if job.kind == Kind.IMPORT:
        Job.objects.filter(pk=job.pk).update(result=without_cells(job.result))


def without_cells(result: dict[str, Any]) -> dict[str, Any]:
    """A preview quotes cells that may name people, so they are kept only as long as its zip."""
    return {name: part for name, part in result.items() if name not in ("tables", "corrections")}


def release_abandoned() -> None:
    """Put back the jobs whose process has died. Each kind can safely start again."""
    for job in Job.objects.filter(status=JobStatus.RUNNING).only("runner", "alive_at", "attempts"):
        if job.alive_at < timezone.now() - SILENT_AFTER or _has_died(job.runner):
            row = Job.objects.filter(pk=job.pk, status=JobStatus.RUNNING, runner=job.runner)
            if job.attempts < MAX_ATTEMPTS:
                row.update(status=JobStatus.QUEUED)
            else:
                row.update(status=JobStatus.FAILED, error=GAVE_UP)


def _has_died(runner: str) -> bool:
    """Only a process of this machine can be asked."""
    host, process_id, _claim = runner.split(" ")
    if host != socket.gethostname():
        return False
    try:
        os.kill(int(process_id), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def expire_files() -> None:
    old = Job.objects.filter(alive_at__lt=timezone.now() - FILES_KEPT).exclude(status__in=ACTIVE)
    old.filter(status=JobStatus.PREVIEWED).update(status=JobStatus.CANCELLED)
    old.filter(kind=Kind.FEATURES).delete()
    for job in (
        old.filter(kind__in=(Kind.IMPORT, Kind.EXPORT)).exclude(file="").only("file", "kind")
    ):
        delete_file(job)


def forget_recording(recording_id: UUID) -> None:
    """Delete every stored export that holds it."""
    for job in Job.objects.filter(kind=Kind.EXPORT).exclude(file=""):
        if recording_id.bytes in bytes(job.recording_ids):
            delete_file(job)
