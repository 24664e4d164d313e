"""A site installed from a wheel, taken through the faults that `up` must survive."""

import json
import os
import signal
import socket
import stat
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import redis
import requests

from screening.core.environment import broker_socket
from screening.launch.services import CELERY
from tests.support.live_site import MANAGE, LiveSite, free_port, wait_for

SETTINGS = {"LUBDUB_WEB_PROCESSES": "3", "LUBDUB_API_RATE": "25/hour"}


def install_wheel(folder):
    """The `lubdub` command of a wheel built from this checkout, and the variables that it needs."""
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", folder]
    checkout = Path(MANAGE[1]).parent
    subprocess.run([sys.executable, "-m", "pip", "install", *options, checkout], check=True)
    return [sys.executable, str(folder / "bin" / "lubdub")], {"PYTHONPATH": str(folder)}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder é")
    command, settings = install_wheel(folder / "installed")
    with LiveSite(folder, command, **settings, **SETTINGS) as site:
        yield site.start()


def health(site):
    return requests.get(f"{site.url}/healthz", timeout=30)


def processes():
    listing = subprocess.check_output(["ps", "-axo", "pid=,ppid=,pgid=,stat="], text=True)
    rows = [line.split() for line in listing.splitlines()]
    return [tuple(map(int, row[:3])) for row in rows if not row[3].startswith("Z")]


def service_groups(site):
    return {group for _, parent, group in processes() if parent == site.process.pid}


def wait_until_gone(groups):
    assert len(groups) == 5
    wait_for(lambda: groups.isdisjoint(group for *_, group in processes()), timeout_s=10)


def test_it_prints_its_address_and_a_working_link_and_keeps_its_data_private(site):
    assert f"{site.url}/\n" in site.output
    assert "Set up your account" in requests.get(site.printed_links()[0], timeout=30).text
    assert health(site).json() == dict.fromkeys(
        ("database", "broker", "worker", "cache", "decoder"), True
    )
    for path in (site.data_dir, site.data_dir / "secret-key", broker_socket(site.data_dir)):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0


def test_the_wheel_holds_the_static_files_and_the_model(site, heart_wav):
    assert "installed" in site.shell("import screening; print(screening.__file__)")
    assert requests.get(f"{site.url}/static/css/base.css", timeout=30).ok
    assert json.loads(site.manage("screen", heart_wav(), "--json").stdout)["outcome"] == "clear"


def test_workers_import_nothing_from_the_folder_that_they_start_in(site, tmp_path):
    (tmp_path / "screening.py").write_text("raise SystemExit('Another copy was imported.')")
    done = subprocess.run(
        [*CELERY, "report"], cwd=tmp_path, env=site.environment, capture_output=True
    )
    assert done.returncode == 0, done.stderr


def test_a_rate_limit_is_exact_across_web_processes(site):
    def status(number):
        return requests.get(f"{site.url}/api/v1/checks/{uuid.uuid4()}/", timeout=30).status_code

    with ThreadPoolExecutor(12) as pool:
        assert sorted(pool.map(status, range(100))) == [404] * 25 + [429] * 75


def test_a_taken_port_or_data_folder_gets_a_clear_message(site):
    for port, message in [(site.port, "is already in use"), (free_port(), "already running")]:
        done = site.manage("up", "--port", port)
        assert done.returncode == 1
        assert message in done.stderr
        assert "Traceback" not in done.stderr


def test_an_upload_with_the_broker_down_is_answered_once_it_is_back(site, heart_wav):
    broker = redis.Redis(unix_socket_path=str(broker_socket(site.data_dir)))
    broker_pid = broker.info()["process_id"]
    # Paused, `up` cannot restart the broker.
    site.process.send_signal(signal.SIGSTOP)
    try:
        os.kill(broker_pid, signal.SIGKILL)
        upload = site.upload(heart_wav())
        assert health(site).status_code == 503
    finally:
        site.process.send_signal(signal.SIGCONT)
    assert site.settled(upload)["status"] == "done"


def test_kill_9_leaves_no_orphan_and_the_next_start_finishes_its_work(site, heart_wav):
    upload = site.upload(heart_wav())
    site.settled(upload)
    groups = service_groups(site)
    site.stop(signal.SIGKILL)
    wait_until_gone(groups)
    site.shell(
        "from screening.recordings.models import Analysis, Recording;"
        "Analysis.objects.all().delete(); Recording.objects.update(status='running')"
    )
    assert site.start().settled(upload)["result"]["outcome"] == "clear"


def test_ctrl_c_stops_everything(site):
    groups = service_groups(site)
    assert site.stop(signal.SIGINT) == 0
    wait_until_gone(groups)
    socket.create_server(("127.0.0.1", site.port)).close()
