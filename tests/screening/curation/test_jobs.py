import socket
import subprocess
import sys
from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError
from django.utils import timezone

from screening.celery import app
from screening.curation import tasks
from screening.curation.jobs import lifecycle
from screening.curation.jobs import runner as running
from screening.curation.models import Job

pytestmark = pytest.mark.django_db


def running_job(runner="elsewhere 1 claim", silent_s=0, attempts=1):
    alive_at = timezone.now() - timedelta(seconds=silent_s)
    fields = {"runner": runner, "alive_at": alive_at, "attempts": attempts}
    return Job.objects.create(kind="retrain", status="running", **fields)


def test_one_retraining_runs_at_a_time_however_it_is_started(command, client_for, curator):
    running_job()
    tasks.retrain_weekly()
    assert client_for(curator).post("/api/v1/curation/retrainings/").status_code == 409
    page = client_for(curator).post("/curation/start/retrain/", follow=True)
    assert "already under way" in page.text
    with pytest.raises(CommandError, match="already under way"):
        command("retrain")
    assert Job.objects.count() == 1


def test_retraining_is_scheduled_weekly_on_its_own_queue(monkeypatch):
    sent = []
    monkeypatch.setattr(lifecycle, "enqueue", lambda task, job_id, queue: sent.append(queue))
    weekly = app.conf.beat_schedule[tasks.retrain_weekly.name]["schedule"]
    tasks.retrain_weekly()
    assert (len(weekly.day_of_week), len(weekly.hour), len(weekly.minute)) == (1, 1, 1)
    assert sent == ["training"]


@pytest.mark.parametrize(
    ("silent_s", "attempts", "status"),
    [(5, 1, "running"), (90, 1, "queued"), (90, lifecycle.MAX_ATTEMPTS, "failed")],
)
def test_a_silent_job_is_tried_again_but_not_for_ever(silent_s, attempts, status):
    running_job(silent_s=silent_s, attempts=attempts)
    tasks.sweep_jobs()
    assert Job.objects.get().status == status


def test_the_command_need_not_wait_for_a_run_whose_process_was_killed(command):
    with subprocess.Popen([sys.executable, "-c", ""]) as process:
        process.wait()
    running_job(f"{socket.gethostname()} {process.pid} claim")
    assert command("retrain", "--json")["decision"] == "skipped"


def test_a_second_delivery_does_nothing():
    job = running_job()
    running.run(job.pk)
    job.refresh_from_db()
    assert (job.status, job.attempts) == ("running", 1)


def test_an_old_zip_is_deleted(django_capture_on_commit_callbacks):
    job = Job(kind="import", status="previewed", alive_at=timezone.now() - timedelta(days=8))
    job.file.save(job.file_name("zip"), ContentFile(b"PK"))
    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep_jobs()
    assert Job.objects.get().status == "cancelled"
    assert not job.file.storage.exists(job.file.name)
