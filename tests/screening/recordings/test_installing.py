"""The manifest, what the service worker is told to keep, and the advice that it carries offline."""

import io
from itertools import combinations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from processing.vocabulary import AgeGroup
from screening.recordings import offline
from screening.recordings.choices import Symptom
from screening.recordings.models import Recording
from screening.recordings.results.advice.before_sending import steps_before_sending
from screening.recordings.results.advice.rules import advise
from screening.recordings.results.advice.situation import Situation

pytestmark = pytest.mark.django_db


def test_the_manifest_is_in_the_pages_language_and_its_icons_are_the_size_it_says(client):
    manifest = client.get("/manifest.webmanifest?language=fr").json()
    assert manifest["shortcuts"][0]["name"] == "Enregistrer le cœur"
    assert {icon["sizes"] for icon in manifest["icons"]} == {"192x192", "512x512"}
    for icon in manifest["icons"]:
        width, height = Image.open(io.BytesIO(client.get(icon["src"]).getvalue())).size
        assert f"{width}x{height}" == icon["sizes"]


def test_the_workers_version_follows_its_files_its_pages_and_the_language(settings, tmp_path):
    def version(language="en"):
        return offline.worker_plan.__wrapped__(language)["version"]

    seen = [version()]
    assert version() == seen[0]
    seen.append(version("es"))
    settings.ANON_RETENTION_DAYS += 1
    seen.append(version())
    # The page reaches this one only through an import and a worker.
    (tmp_path / "js/live").mkdir(parents=True)
    (tmp_path / "js/live/listener.js").write_text("// Upgraded.")
    settings.STATICFILES_DIRS = [tmp_path, *settings.STATICFILES_DIRS]
    assert len({*seen, version()}) == 4


def test_a_file_posted_without_a_token_is_never_stored(heart_wav):
    def post(url):
        return client.post(url, {"audio": SimpleUploadedFile("a.wav", heart_wav().read_bytes())})

    client = Client(enforce_csrf_checks=True)
    response = post("/upload/shared/")
    assert (response.status_code, response.url, dict(response.cookies)) == (
        303,
        "/upload/?shared",
        {},
    )
    assert post(response.url).status_code == 403
    assert not Recording.objects.exists()
    client = Client()
    assert post(response.url).status_code == 302


@pytest.mark.parametrize("age_group", ["", *AgeGroup])
def test_the_advice_kept_for_offline_use_is_what_the_advice_function_gives(age_group):
    steps = steps_before_sending()
    for ticked in (each for count in (1, 2, 3) for each in combinations(Symptom, count)):
        reported = {f"{age_group}:{symptom}" for symptom in ticked}
        shown = next(step for step, pairs in steps if reported.intersection(pairs))
        assert shown == advise(Situation(age_group=age_group, symptoms=ticked)).step
