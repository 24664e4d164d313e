"""A laptop's site moves into the deployment, which then serves through TLS and a bucket."""

import json
import re
import shutil
import signal
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import requests
from prometheus_client.parser import text_string_to_metric_families

from processing.audio.encode import wav_bytes
from processing.simulation import simulate
from processing.vocabulary import MurmurTiming
from tests.deployment.compose import DOCKER, Compose, filled_env_file, read_services
from tests.support.live_site import LiveSite, wait_for
from tests.support.services import postgres_programs

MACHINES = ("web", "worker-1", "worker-2", "training", "scheduler")
MURMUR = wav_bytes(simulate(murmur=MurmurTiming.HOLOSYSTOLIC).sound)


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """A backup of a site on SQLite, made while it ran, and the one recording in it."""
    folder = tmp_path_factory.mktemp("laptop")
    (folder / "murmur.wav").write_bytes(MURMUR)
    with LiveSite(folder) as site:
        upload = site.start().upload(folder / "murmur.wav")
        answer = site.settled(upload)
        site.manage("backup", folder / "site.zip").check_returncode()
    return SimpleNamespace(backup=folder / "site.zip", upload=upload, answer=answer)


@pytest.fixture(scope="module")
def site(tmp_path_factory, laptop):
    if not (postgres_programs() and shutil.which("caddy")):
        pytest.skip("needs caddy and PostgreSQL's server programs")
    with ExitStack() as stack:
        site = Compose(stack, tmp_path_factory.mktemp("compose"))
        for command in (["lubdub", "restore", laptop.backup], site.services["migrate"]["command"]):
            done = site.run("migrate", command)
            assert done.returncode == 0, done.stderr
        site.processes = {machine: site.start(machine) for machine in MACHINES}
        session = stack.enter_context(requests.Session())
        session.verify, session.trust_env = site.start_proxy(), False
        site.call = lambda method, path, **options: session.request(
            method, site.url + path, timeout=30, **options
        )
        wait_for(lambda: site.call("GET", "/healthz").ok)
        yield site


def upload(site):
    return site.call("POST", "/api/v1/recordings/", files={"audio": ("Silva.wav", MURMUR)}).json()


def fetch(site, upload, part=""):
    headers = {"X-Access-Key": upload["access_key"]}
    return site.call("GET", f"/api/v1/recordings/{upload['id']}/{part}", headers=headers)


def metrics(site):
    headers = {"Authorization": f"Bearer {site.values['LUBDUB_METRICS_TOKEN']}"}
    families = text_string_to_metric_families(site.call("GET", "/metrics", headers=headers).text)
    samples = (sample for family in families for sample in family.samples)
    return {(each.name, *sorted(each.labels.values())): each.value for each in samples}


def test_a_site_moved_from_sqlite_gives_the_same_answer_to_the_same_key(site, laptop):
    assert fetch(site, laptop.upload).json() == laptop.answer
    assert fetch(site, laptop.upload, "audio/").content.startswith(b"RIFF")


def test_the_settings_pass_the_deployment_checks_and_https_is_kept_to(site):
    checked = site.run("web", ["lubdub", "check", "--deploy", "--fail-level", "WARNING"])
    assert checked.returncode == 0, checked.stderr
    page = site.call("GET", "/accounts/login/")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    assert site.call("GET", "/static/css/base.css").ok


def test_each_of_two_workers_that_share_no_folder_answers_alone(site):
    for working, stopped in [("worker-1", "worker-2"), ("worker-2", "worker-1")]:
        # A paused worker could still be handed the message, so it is killed.
        site.processes[stopped].kill()
        sent = upload(site)
        wait_for(lambda: sent["id"] in site.log(working).read_text())  # noqa: B023
        assert fetch(site, sent).json()["result"]["outcome"] == "flagged"
        assert fetch(site, sent, "audio/").content.startswith(b"RIFF")
        site.processes[stopped].start()
    for machine in MACHINES:
        assert list((site.folder / machine / "files").iterdir()) == []


def test_metrics_show_a_backlog_and_then_its_outcome_and_stage_times(site):
    assert site.call("GET", "/metrics", headers={"Authorization": "Bearer no"}).status_code == 404
    workers, before = [site.processes["worker-1"], site.processes["worker-2"]], metrics(site)
    for worker in workers:
        worker.signal_group(signal.SIGSTOP)
    sent, stuck = upload(site), metrics(site)
    for worker in workers:
        worker.signal_group(signal.SIGCONT)
    assert (stuck["lubdub_queue_depth", "screening"], stuck["lubdub_up", "worker"]) == (1, 0)
    assert stuck["lubdub_oldest_job_age_seconds", "screening"] > 1
    flagged = ("lubdub_outcomes_total", "flagged", "screening")
    wait_for(lambda: metrics(site).get(flagged) == before.get(flagged, 0) + 1)
    after = metrics(site)
    assert after["lubdub_queue_depth", "screening"] == 0
    assert after["lubdub_stage_seconds_count", "engine", "screening"] == after[flagged]
    assert after["lubdub_stage_seconds_sum", "screening", "wait"] > 1
    assert fetch(site, sent).json()["status"] == "done"


def test_each_health_check_passes_and_one_fails_once_its_process_is_gone(site):
    for machine in ("web", "worker-2", "training", "scheduler"):
        wait_for(lambda: site.health_check(machine).returncode == 0)  # noqa: B023
    site.processes["training"].kill()
    assert "does not answer" in site.health_check("training").stderr


def test_a_backup_of_postgresql_and_the_bucket_restores_onto_a_laptop(site, tmp_path):
    site.run("web", ["lubdub", "backup", tmp_path / "site.zip"]).check_returncode()
    printed = LiveSite(tmp_path).shell(
        "from django.core.management import call_command as run;"
        "from screening.recordings.models import Recording;"
        f"run('restore', {str(tmp_path / 'site.zip')!r}); run('verify');"
        "print(*set(Recording.objects.values_list('analysis__outcome', flat=True)))"
    )
    assert printed.endswith("whole.\nflagged")


def test_logs_are_json_and_hold_no_key_name_or_result(site):
    sent = upload(site)
    wait_for(lambda: fetch(site, sent).json()["status"] == "done")
    headers = {"X-Access-Key": sent["access_key"]}
    link = site.call("POST", f"/api/v1/checks/{sent['check_id']}/shares/", headers=headers).json()
    path = link["url"].removeprefix(site.url)
    assert site.call("GET", path).ok
    site.processes["web"].kill()
    assert site.call("GET", path, headers=headers).status_code == 502
    lines = list(map(json.loads, site.log("web").read_text().splitlines()))
    assert {"route": "/api/v1/recordings/", "status": 201}.items() <= next(
        line for line in lines if line.get("method") == "POST"
    ).items()
    logs = "".join(site.log(machine).read_text() for machine in (*MACHINES, "proxy"))
    passwords = [value for name, value in site.values.items() if re.search("PASSWORD|TOKEN", name)]
    private = [sent["access_key"], path, "Silva", "flagged", "murmur", *passwords]
    assert [word for word in private if word in logs] == []


def test_the_image_is_not_root_and_only_the_proxy_is_published():
    services = read_services(filled_env_file())
    assert re.findall(r"^USER (.*)", (DOCKER / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert [name for name, service in services.items() if "healthcheck" not in service] == [
        "migrate"
    ]
