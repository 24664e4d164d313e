import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from processing import audio, pipeline
from screening.core.resource_limits import audio as capped
from screening.core.resource_limits import jobs
from screening.core.resource_limits.pool import MAX_CHILDREN, Cap, CappedPool, Interrupted, Overrun
from screening.launch import screen
from screening.recordings.analysis.analysing import analyse
from screening.recordings.models import Recording
from tests.screening.core import misbehaving

LINUX_ONLY = pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps memory")


@pytest.fixture
def pool():
    made = CappedPool(Cap(cpu_s=0.3, wall_s=30, memory_bytes=2**28), preload="json")
    yield made
    made.close()


@pytest.mark.parametrize("fault", ["crash", "spin", pytest.param("hog", marks=LINUX_ONLY)])
def test_an_overrun_fails_alone(pool, fault):
    with ThreadPoolExecutor() as threads:
        bad = threads.submit(pool.call, getattr(misbehaving, fault))
        assert pool.call(abs, -1) == 1
    assert isinstance(bad.exception(), Overrun)
    assert pool.call(abs, -2) == 2


@pytest.mark.parametrize("fault", [misbehaving.stall, misbehaving.be_killed])
def test_a_child_that_is_starved_or_killed_does_not_blame_the_file(pool, fault):
    pool.cap = replace(pool.cap, wall_s=0.3)
    with pytest.raises(Interrupted):
        pool.call(fault)


def test_a_child_may_print_and_is_told_no_secret(pool, monkeypatch):
    monkeypatch.setenv("LUBDUB_SECRET_KEY", "a secret")
    value, environment = pool.call(misbehaving.chatter, 5)
    assert value == 5
    assert "a secret" not in environment.values()


def test_a_burst_of_calls_shares_a_few_children(pool):
    with ThreadPoolExecutor(12) as threads:
        pids = set(threads.map(pool.call, [os.getpid] * 50))
    assert len(pids) <= MAX_CHILDREN


def test_an_idle_child_that_died_is_replaced(pool):
    pool.call(abs, 0)
    pool.idle[0].kill()
    pool.idle[0].wait()
    assert pool.call(abs, -1) == 1


def test_a_file_that_crashes_the_web_processs_check_is_refused(client, db, heart_wav, monkeypatch):
    def upload():
        with heart_wav().open("rb") as file:
            return client.post("/api/v1/recordings/", {"audio": file})

    with monkeypatch.context() as patch:
        patch.setattr(audio, "probe", misbehaving.crash)
        refused = upload()
    assert (refused.status_code, refused.json()["code"]) == (400, "corrupt")
    assert upload().status_code == 201


def test_a_file_that_hangs_the_worker_fails_at_once_and_alone(make_recording, monkeypatch):
    recording = make_recording(analysed=False)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "hear_file", misbehaving.spin)
        patch.setattr(capped.engines, "cap", replace(capped.engines.cap, cpu_s=0.3))
        analyse(recording_id=recording.pk)
    failed = Recording.objects.get()
    assert (failed.status, failed.error_code, failed.attempts) == ("failed", "corrupt", 1)
    assert make_recording().status == "done"


def test_screen_reports_a_crash_as_that_files_error(heart_wav, monkeypatch):
    monkeypatch.setattr(pipeline, "screen_file", misbehaving.crash)
    assert "damaged" in screen.screen_one(str(heart_wav()))["error"]


def test_the_site_and_screen_give_the_very_same_result(make_recording, heart_wav):
    path = heart_wav(rate_hz=44100)
    assert make_recording(path).analysis.result == pipeline.screen_file(path).as_dict()
