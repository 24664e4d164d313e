"""Finding the work that a killed worker or a lost message left behind."""

from datetime import timedelta
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from screening.celery import Queue
from screening.recordings.choices import PENDING, Origin, Status
from screening.recordings.models import Recording

# The cap on decoding and analysis, and a little for fetching and saving.
TIME_LIMIT_S = 35
# By now the worker has killed the task, so nobody is still working on the row.
ABANDONED_AFTER = timedelta(seconds=TIME_LIMIT_S + 5)
# An idle worker takes a message in milliseconds.
UNHEARD_AFTER = timedelta(seconds=5)
# A file that kills its worker must not do so for ever, but one restart or two is not its fault.
MAX_ATTEMPTS = 4
SWEEP_BATCH = 1000
GAVE_UP = gettext_noop(
    "We could not analyse this file, although we tried several times. Please record again."
)


def release_abandoned(*, after: timedelta = ABANDONED_AFTER) -> None:
    now = timezone.now()
    abandoned = Recording.objects.filter(status=Status.RUNNING, status_at__lte=now - after)
    abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
        status=Status.FAILED, status_at=now, error_code="gave_up", error=GAVE_UP
    )
    abandoned.update(status=Status.QUEUED)


def queue_of(recording: Recording) -> Queue:
    """Nobody is waiting on an import or a re-analysis, so they keep out of the uploads' way."""
    is_bulk = recording.origin == Origin.IMPORT or recording.analysis_id is not None
    return Queue.IMPORTS if is_bulk else Queue.SCREENING


def pending_on(queue: Queue) -> QuerySet[Recording]:
    """The queued and running recordings that belong on a queue, by the rule of `queue_of`."""
    is_bulk = Q(origin=Origin.IMPORT) | Q(analysis__isnull=False)
    pending = Recording.objects.filter(status__in=PENDING)
    return pending.filter(is_bulk if queue == Queue.IMPORTS else ~is_bulk)


def unheard(queue: Queue) -> list[UUID]:
    """The longest-waiting recordings of a queue."""
    since = timezone.now() - UNHEARD_AFTER
    waiting = pending_on(queue).filter(status=Status.QUEUED, status_at__lte=since)
    return list(waiting.order_by("status_at").values_list("pk", flat=True)[:SWEEP_BATCH])


def queue_again(recordings: QuerySet[Recording]) -> int:
    """The sweeper feeds them to the workers, behind people's uploads."""
    settled = Recording.objects.filter(pk__in=recordings.values("pk")).exclude(status__in=PENDING)
    return settled.update(status=Status.QUEUED, status_at=timezone.now(), attempts=0)
