"""A full disk or a service that is down. `benchmarks.full_disk` and `.drill` use real ones."""

import errno
import os
from pathlib import Path

import pytest
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.db import OperationalError

from screening.core.storage import remove_stale_uploads, stored_names
from screening.recordings.analysis.analysing import analyse
from screening.recordings.models import Person, Recording

pytestmark = pytest.mark.django_db
FULL = OSError(errno.ENOSPC, "No space left on device")


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.fixture
def upload(client, heart_wav, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    client.raise_request_exception = False

    def post(url="/api/v1/recordings/"):
        with heart_wav().open("rb") as audio:
            return client.post(url, {"audio": audio})

    return post


@pytest.mark.parametrize(
    ("owner_of_call", "call", "error", "status"),
    [
        (TemporaryFileUploadHandler, "receive_data_chunk", FULL, 507),
        (os, "fsync", FULL, 507),
        (Recording, "save", OperationalError("database or disk is full"), 507),
        (Recording, "save", OperationalError("the connection is closed"), 503),
        (Recording, "save", ZeroDivisionError(), 500),
    ],
    ids=["receiving", "storing", "saving", "database down", "a bug"],
)
def test_a_failed_upload_says_why_and_leaves_nothing(
    upload, monkeypatch, owner_of_call, call, error, status
):
    monkeypatch.setattr(owner_of_call, call, raising(error))
    answer = upload()
    codes = {507: "storage_full", 503: "unavailable", 500: "server_error"}
    assert (answer.status_code, answer.json()["code"]) == (status, codes[status])
    assert (list(stored_names(drafts=True)), Person.objects.count()) == ([], 0)


def test_the_upload_page_explains_a_full_disk(upload, client, monkeypatch):
    client.handler.enforce_csrf_checks = True
    client.get("/upload/")
    monkeypatch.setattr(TemporaryFileUploadHandler, "receive_data_chunk", raising(FULL))
    answer = upload("/upload/")
    assert answer.status_code == 507
    assert "run out of storage" in answer.text


def test_uploads_stop_before_the_disk_is_full(upload, settings):
    settings.RESERVED_DISK_BYTES = 2**60
    assert upload().status_code == 507


def test_a_full_disk_costs_a_waiting_recording_no_attempt(make_recording, monkeypatch, work_off):
    recording = make_recording(analysed=False)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", raising(FULL))
        analyse(recording_id=recording.pk)
    assert Recording.objects.values_list("status", "attempts").get() == ("queued", 0)
    work_off()
    assert Recording.objects.get().status == "done"


def test_what_a_killed_web_process_was_receiving_is_removed_later(settings):
    old, new = (Path(settings.FILE_UPLOAD_TEMP_DIR, f"tmp{age}.upload") for age in ("old", "new"))
    old.touch()
    new.touch()
    os.utime(old, (0, 0))
    remove_stale_uploads()
    assert (old.exists(), new.exists()) == (False, True)
    new.unlink()
