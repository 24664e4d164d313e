"""Mail goes by the background worker, so that a slow mail server holds up no upload."""

from celery.schedules import crontab
from django.core.cache import cache
from django.utils import timezone

from screening.celery import Queue, app, schedule
from screening.review import mail

NOTIFY_EVERY_S = 60
DAY_S = 86400


@app.task
def notify_people() -> None:
    mail.notify_people()


@app.task
def remind_clinicians() -> None:
    # A scheduler that restarts can fire twice.
    if cache.add(f"review:reminded:{timezone.localdate()}", True, DAY_S):
        mail.remind_clinicians()


schedule(notify_people, NOTIFY_EVERY_S, expires=NOTIFY_EVERY_S * 5, queue=Queue.IMPORTS.value)
schedule(remind_clinicians, crontab(hour=7, minute=0), queue=Queue.IMPORTS.value)
