from contextlib import suppress
from datetime import timedelta

from celery.schedules import crontab
from django.utils import timezone

from screening.celery import Queue, app, schedule
from screening.core.refusal import Refusal
from screening.curation.choices import JobStatus, Kind
from screening.curation.dashboards.balance import balance
from screening.curation.dashboards.monitoring import monitoring
from screening.curation.dashboards.source_cards import label_summaries
from screening.curation.dashboards.summary_cache import REFRESH_EVERY_S
from screening.curation.jobs import lifecycle, runner
from screening.curation.models import Job
from screening.curation.quality import duplicates
from screening.curation.retraining.upgrade import carry_models_over

# Far beyond the largest zip that may be uploaded. Only a hung job reaches it.
JOB_TIME_LIMIT_S = 6 * 3600
SWEEP_EVERY_S = 15
SEND_AGAIN_AFTER = timedelta(seconds=30)
FINGERPRINT_EVERY_S, FINGERPRINTS_AT_ONCE = 300, 2000


@app.task(time_limit=JOB_TIME_LIMIT_S)
def run_job(job_id: str) -> None:
    runner.run(job_id)


@app.task
def sweep_jobs() -> None:
    lifecycle.release_abandoned()
    lifecycle.expire_files()
    carry_models_over()
    now = timezone.now()
    unheard = Job.objects.filter(status=JobStatus.QUEUED, alive_at__lt=now - SEND_AGAIN_AFTER)
    for job in unheard.only("kind"):
        unheard.filter(pk=job.pk).update(alive_at=now)
        lifecycle.enqueue_job(job)


@app.task
def retrain_weekly() -> None:
    # A run that is already under way will do.
    with suppress(Refusal):
        lifecycle.enqueue_job(lifecycle.add_job(kind=Kind.RETRAIN, actor=None))


@app.task
def take_fingerprints() -> None:
    """A little at a time, so that retraining finds the work done."""
    duplicates.take_fingerprints(limit=FINGERPRINTS_AT_ONCE)


@app.task
def refresh_summaries() -> None:
    balance.refresh()
    monitoring.refresh()
    label_summaries.refresh()


schedule(refresh_summaries, REFRESH_EVERY_S, expires=REFRESH_EVERY_S, queue=Queue.IMPORTS.value)
schedule(sweep_jobs, SWEEP_EVERY_S, expires=SWEEP_EVERY_S * 2)
schedule(
    take_fingerprints, FINGERPRINT_EVERY_S, expires=FINGERPRINT_EVERY_S, queue=Queue.IMPORTS.value
)
schedule(retrain_weekly, crontab(minute=0, hour=3, day_of_week="sunday"))
