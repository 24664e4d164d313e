"""A setting or an install that cannot work is named in one line, with no traceback."""

import ctypes
import math
import os
import subprocess
import zipfile

import pytest
from django.core.exceptions import ImproperlyConfigured

from screening.core.addresses import redis_url, site_url
from screening.core.environment import time_zone
from screening.core.resource_limits import audio as capped
from screening.core.resource_limits.pool import CappedPool
from screening.launch.plan import LaunchError, Plan
from screening.launch.up import wait_until_ready
from screening.operations import health
from tests.compatibility.upgrade_site import RELEASED
from tests.support.live_site import MANAGE, LiveSite, free_port

PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("LUBDUB_SITE_URL", "https://example.org/lubdub/", "sub-path"),
        ("LUBDUB_TIME_ZONE", "Europe/Londn", "Did you mean Europe/London?"),
        ("LUBDUB_PROXY_COUNT", "one", "must be a number"),
        ("LUBDUB_LOG_FORMAT", "jsno", "Did you mean json?"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, name, value, words):
    done = LiveSite(tmp_path, **{name: value}).manage("migrate")
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert line.startswith(name)
    assert words in line


def test_addresses_are_tidied_or_refused(tmp_path):
    assert site_url("https://example.org:8443/ ") == "https://example.org:8443"
    for bad in ("example.org", "https://", "http://a:port", "http://a?b", "http://a#b"):
        with pytest.raises(ImproperlyConfigured, match="LUBDUB_SITE_URL"):
            site_url(bad)
    for url in ("redis://host", "rediss://host"):
        with pytest.raises(ImproperlyConfigured, match="LUBDUB_REDIS_CA_FILE"):
            redis_url(url, str(tmp_path / "missing.pem"))


def test_a_time_zone_may_be_in_any_case(monkeypatch):
    monkeypatch.setenv("LUBDUB_TIME_ZONE", "africa/nairobi")
    assert time_zone().title() == "Africa/Nairobi"


def obey_permissions():
    """Root would write to a read-only folder."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE)


@pytest.mark.parametrize("read_only", ["data", "backups"])
def test_a_backup_names_a_read_only_folder(tmp_path, read_only):
    site = LiveSite(tmp_path)
    zipfile.ZipFile(RELEASED / "data-folder.zip").extractall(site.data_dir)
    (tmp_path / "backups").mkdir()
    (tmp_path / read_only).chmod(0o500)
    command = [*MANAGE, "backup", tmp_path / "backups/site.zip"]
    options = {"capture_output": True, "text": True, "preexec_fn": obey_permissions}
    done = subprocess.run(command, env=site.environment, **options)
    (tmp_path / read_only).chmod(0o700)
    (line,) = done.stderr.splitlines()
    assert f"{(tmp_path / read_only).resolve()} is read-only" in line


@pytest.fixture
def broken_decoder(tmp_path, monkeypatch):
    """In its capped process, PyAV refuses an argument, as a new major version once did."""
    (tmp_path / "changed_av.py").write_text(
        "import av\nopen = av.open\nav.open = lambda file, mode, **options: open(file, mode)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    pool = CappedPool(capped.probes.cap, preload="changed_av")
    monkeypatch.setattr(capped, "probes", pool)
    monkeypatch.setattr(health, "_decoded_s", -math.inf)
    monkeypatch.setattr(health, "queue_answers", lambda **_: {"broker": True, "worker": True})
    yield
    pool.close()


def test_a_broken_decoder_fails_health_and_stops_up(broken_decoder, client, db, caplog):
    answer = client.get("/healthz")
    assert answer.status_code == 503
    assert [part for part, works in answer.json().items() if not works] == ["decoder"]
    assert "The audio decoder does not work: TypeError" in caplog.text
    with pytest.raises(LaunchError, match="audio decoder"):
        wait_until_ready(Plan(port=free_port()), supervisor=None)
