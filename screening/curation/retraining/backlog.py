"""Analysing recordings here and now, for work that cannot wait for a worker or has none."""

import logging
import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from uuid import UUID

import django
from django.db.models import QuerySet

from processing.progress import Progress
from screening.recordings.analysis import sweeper
from screening.recordings.analysis.analysing import analyse
from screening.recordings.choices import Status
from screening.recordings.models import Recording

logger = logging.getLogger(__name__)

# A new process takes as long to start as this many recordings take to analyse.
RECORDINGS_A_PROCESS = 50


def analyse_queued(
    recordings: QuerySet[Recording], progress: Progress, *, use_all_cores: bool = False
) -> None:
    """Workers may be at the same recordings: each is claimed, so it is analysed once."""
    sweeper.release_abandoned()
    ids = list(recordings.filter(status=Status.QUEUED).values_list("pk", flat=True))
    processes = min(os.cpu_count() or 1, len(ids) // RECORDINGS_A_PROCESS) if use_all_cores else 1
    for done, _ in enumerate(_analyse_all(ids, processes), start=1):
        progress("Analysing", done, len(ids))


def _analyse_all(ids: list[UUID], processes: int) -> Iterator[None]:
    if processes < 2:
        yield from map(_analyse, ids)
        return
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), django.setup)
    try:
        yield from pool.map(_analyse, ids, chunksize=10)
    finally:
        pool.shutdown(cancel_futures=True)


def _analyse(recording_id: UUID) -> None:
    try:
        analyse(recording_id=recording_id)
    except Exception:
        logger.exception("Recording %s was left for a worker to try again", recording_id)
