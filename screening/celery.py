"""The Celery app. It finds each app's `tasks.py`, where tasks and their schedules are declared."""

import logging
import os
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Any

from celery import Celery, Task, signals
from celery.canvas import Signature
from django.conf import settings
from django.db import close_old_connections, transaction
from kombu.exceptions import KombuError
from redis import RedisError

logger = logging.getLogger(__name__)
BROKER_ERRORS = (KombuError, RedisError, OSError)


class Queue(StrEnum):
    SCREENING = "screening"
    """Quick work that a person is waiting for. The default."""
    IMPORTS = "imports"
    TRAINING = "training"


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "screening.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
app = Celery("screening", task_default_queue=Queue.SCREENING.value)
app.set_default()
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.setup_logging.connect
def keep_djangos_logging(**signal: Any) -> None:
    """With a receiver here, Celery leaves the loggers and standard output alone."""


@signals.task_prerun.connect
def check_database_connection(task: Task, **signal: Any) -> None:
    """As before a request, so that a restart of the database costs no task."""
    if not task.request.is_eager:
        close_old_connections()


@signals.beat_init.connect
def show_signs_of_life(**signal: Any) -> None:
    signals.after_task_publish.connect(lambda **sent: heartbeat_path().touch(), weak=False)


def heartbeat_path() -> Path:
    """The scheduler touches this whenever it sends a task."""
    return settings.DATA_DIR / "scheduler-heartbeat"


def schedule(task: Task, when: Any, **options: Any) -> None:
    """Have the scheduler run `task`. `when` is a number of seconds or a `crontab`."""
    app.conf.beat_schedule[task.name] = {"task": task.name, "schedule": when, "options": options}


def enqueue(task: Task | Signature, *arguments: Any, **options: Any) -> None:
    """Send a task once the transaction commits. With the broker down, nothing is sent.

    The database is the record of work to do, so whoever enqueues must also sweep.
    """
    transaction.on_commit(partial(send, task, *arguments, **options))


def send(task: Task | Signature, *arguments: Any, **options: Any) -> bool:
    try:
        with app.producer_or_acquire() as producer:
            # Left to itself, kombu retries a first connection for several seconds.
            producer.connection.ensure_connection(max_retries=0)
            task.apply_async(arguments, producer=producer, retry=False, **options)
    except BROKER_ERRORS as error:
        logger.warning("The broker did not take %s: %s", task.name, error)
        return False
    return True


def waiting_count(queue: Queue) -> int:
    """How many messages the broker holds on a queue."""
    with app.connection_for_read() as connection:
        channel: Any = connection.default_channel
        return channel.queue_declare(queue=queue.value).message_count
