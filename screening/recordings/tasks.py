from importlib import import_module
from typing import Any

from celery.schedules import crontab
from celery.signals import worker_init, worker_process_init
from django.core.management import call_command

from screening.celery import Queue, app, enqueue, schedule, send, waiting_count
from screening.core.resource_limits.audio import engines
from screening.core.resource_limits.forking import freeze_loaded_objects
from screening.core.storage import remove_stale_uploads
from screening.recordings.analysis import sweeper
from screening.recordings.analysis.analysing import analyse
from screening.recordings.analysis.model_versions import starter
from screening.recordings.models import Recording
from screening.recordings.privacy.erasure import finish_erasures
from screening.recordings.privacy.retention import erase_expired

SWEEP_EVERY_S = 5
# With a longer queue, a waiting row is most likely just waiting its turn.
SHORT_QUEUE = 20


@worker_init.connect
def load_engine(**signal: Any) -> None:
    """Runs before the worker forks, so that no upload waits for it."""
    import_module(engines.preload)
    starter()
    freeze_loaded_objects()


@worker_process_init.connect
def start_capped_engine(**signal: Any) -> None:
    if Queue.SCREENING in (app.amqp.queues.consume_from or app.amqp.queues):
        engines.warm()


@app.task(time_limit=sweeper.TIME_LIMIT_S)
def analyse_recording(recording_id: str) -> None:
    analyse(recording_id=recording_id)


@app.task
def sweep() -> None:
    sweeper.release_abandoned()
    for queue in (Queue.SCREENING, Queue.IMPORTS):
        waiting = sweeper.unheard(queue)
        if waiting and waiting_count(queue) < SHORT_QUEUE:
            for recording_id in waiting:
                if not send(analyse_recording, str(recording_id), queue=queue.value):
                    return


schedule(sweep, SWEEP_EVERY_S, expires=SWEEP_EVERY_S * 2)


@app.task
def expire_anonymous() -> None:
    erase_expired()
    # A session can hold the symptoms of a check that was never recorded.
    call_command("clearsessions")


schedule(expire_anonymous, crontab(minute="17"), queue=Queue.IMPORTS.value)


@app.task
def remove_leftovers() -> None:
    remove_stale_uploads()
    finish_erasures()


schedule(remove_leftovers, crontab(minute="47"), queue=Queue.IMPORTS.value)


def enqueue_analysis(recording: Recording) -> None:
    """Tell a worker of a queued recording. If the message is lost, the sweeper sends another."""
    enqueue(analyse_recording, str(recording.pk), queue=sweeper.queue_of(recording).value)


def reanalyse(*, recording: Recording) -> None:
    """Have the live model hear a recording. Its earlier analyses stay."""
    if sweeper.queue_again(Recording.objects.filter(pk=recording.pk)):
        enqueue_analysis(recording)
