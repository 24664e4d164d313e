"""Running one job, in a worker or in a command."""

import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.core.files.storage import default_storage
from django.db import DatabaseError, connection
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string

from processing.comparison import ComparisonError
from processing.datasets import DatasetError
from screening.core.error_responses import outage
from screening.core.refusal import Refusal
from screening.curation.choices import JobStatus, Kind
from screening.curation.models import Job

logger = logging.getLogger(__name__)

# By name, since some load scikit-learn. Each takes the job and a `Progress`, and gives the
# fields to save.
WORK = {
    Kind.IMPORT: "screening.curation.transfer.zip_import.run_import",
    Kind.EXPORT: "screening.curation.transfer.exporting.run_export",
    Kind.INSPECT: "screening.curation.quality.inspection.run_inspection",
    Kind.RETRAIN: "screening.curation.retraining.candidates.run_retraining",
    Kind.COMPARE: "screening.curation.methods.comparison.run_comparison",
    Kind.FEATURES: "screening.curation.methods.method_features.run_features",
}
HEARTBEAT_S = 10
REPORT_EVERY_S = 0.5
UNEXPECTED = "Something went wrong, and the worker's log has the details. It is safe to try again."


class Stopped(Exception):
    """The job was cancelled, or has been given to another worker."""


class Claim:
    """Every write names the claim, so a worker that was given up for dead can change nothing."""

    def __init__(self, job_id: uuid.UUID | str) -> None:
        self.runner = f"{socket.gethostname()} {os.getpid()} {uuid.uuid4().hex}"
        self.row = Job.objects.filter(pk=job_id, status=JobStatus.RUNNING, runner=self.runner)
        self.stage, self.reported_s = "", 0.0

    def save(self, **fields: Any) -> bool:
        return bool(self.row.update(alive_at=timezone.now(), **fields))

    def report(self, stage: str, done: int, total: int) -> None:
        if stage != self.stage or time.monotonic() - self.reported_s > REPORT_EVERY_S:
            self.stage, self.reported_s = stage, time.monotonic()
            if not self.save(stage=stage[:200], done=done, total=total):
                raise Stopped


def run(job_id: uuid.UUID | str) -> None:
    """Does nothing unless the job is queued, so a second delivery is harmless."""
    claim = Claim(job_id)
    Job.objects.filter(pk=job_id, status=JobStatus.QUEUED).update(
        status=JobStatus.RUNNING,
        runner=claim.runner,
        attempts=F("attempts") + 1,
        alive_at=timezone.now(),
    )
    if (job := claim.row.first()) is None:
        return
    try:
        with _heartbeat(claim):
            fields = import_string(WORK[Kind(job.kind)])(job, claim.report)
    except Stopped:
        return
    except (Refusal, DatasetError, ComparisonError) as error:
        fields = {"status": JobStatus.FAILED, "error": str(error)}
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        fields = {"status": JobStatus.FAILED, "error": str(outage(error) or UNEXPECTED)}
    claim.save(**{"status": JobStatus.DONE, "stage": ""} | fields)
    # No row names a file that was made after the job was cancelled, so nothing else would erase it.
    if "file" in fields and Job.objects.filter(pk=job_id, status=JobStatus.CANCELLED).exists():
        default_storage.delete(fields["file"])


@contextmanager
def _heartbeat(claim: Claim) -> Iterator[None]:
    """Shows life during a long step that reports nothing, such as growing a forest."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(HEARTBEAT_S):
            with suppress(DatabaseError):
                claim.save()
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
