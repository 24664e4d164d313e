"""The main tasks, through the command that `INSTALLED_LUBDUB` names, or else this checkout's.

`scripts/try_install.sh` runs them on a fresh install of the wheel.
"""

import io
import json
import os
import wave

import pytest
import requests
from pypdf import PdfReader

from processing.simulation import simulate
from tests.processing.audio.audio_files import compressed
from tests.support.live_site import MANAGE, LiveSite, wait_for

PHONE_RATE_HZ = 44_100


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installed = os.environ.get("INSTALLED_LUBDUB")
    settings = {"LUBDUB_WEB_PROCESSES": "1", "LUBDUB_WORKER_PROCESSES": "1"}
    command = [installed] if installed else MANAGE
    with LiveSite(tmp_path_factory.mktemp("site"), command, **settings) as site:
        yield site.start()


@pytest.fixture(scope="module")
def memo(tmp_path_factory):
    """A murmur as a phone saves it: AAC in an m4a, with a title that is not UTF-8."""
    heart = simulate(duration_s=10, rate_hz=PHONE_RATE_HZ, murmur="holosystolic")
    data = compressed(heart.sound.samples, PHONE_RATE_HZ, "ipod", "aac", tags={"title": "XXXX"})
    path = tmp_path_factory.mktemp("phone") / "memo.m4a"
    path.write_bytes(data.replace(b"XXXX", b"\xe9\xff\xfe\xe9"))
    return path


def answer_of(site, *arguments):
    done = site.manage(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_phones_memo_is_uploaded_screened_played_back_and_printed(site, memo):
    def get(path):
        headers = {"X-Access-Key": upload["access_key"]}
        return io.BytesIO(requests.get(site.url + path, headers=headers, timeout=60).content)

    upload = site.upload(memo)
    assert site.settled(upload)["result"]["outcome"] == "flagged"
    with wave.open(get(f"/api/v1/recordings/{upload['id']}/audio/")) as copy:
        assert copy.getnframes() / copy.getframerate() == pytest.approx(10, abs=0.1)
    (page,) = PdfReader(get(f"/api/v1/checks/{upload['check_id']}/report/")).pages
    assert "murmur" in page.extract_text()
    wait_for(lambda: requests.get(f"{site.url}/healthz", timeout=60).ok)


def test_it_speaks_french_and_can_be_installed(site):
    def get(path):
        return requests.get(site.url + path, headers={"Accept-Language": "fr"}, timeout=60)

    assert "Écoutez votre cœur" in get("/").text
    assert "/static/js/recorder/tap.js" in get("/service-worker.js").text
    assert get(get("/manifest.webmanifest").json()["icons"][0]["src"]).ok


def test_the_memo_is_screened_with_no_server(site, memo):
    assert answer_of(site, "screen", memo)["outcome"] == "flagged"


def test_a_data_set_is_imported_and_a_candidate_is_trained(site, make_table):
    labels = ["normal", "murmur"] * 3
    rows = [{"label": label, "person": number} for number, label in enumerate(labels)]
    assert answer_of(site, "import_dataset", make_table(rows))["imported"] == len(labels)
    retrained = answer_of(site, "retrain", "--force")
    assert retrained["training_recordings"] > 0
    assert retrained["candidate"]
