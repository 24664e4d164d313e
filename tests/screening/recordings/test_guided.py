import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from screening.recordings.choices import WARNING_SYMPTOMS
from screening.recordings.models import Check, Person, Recording

pytestmark = pytest.mark.django_db


def begin(client, symptoms=(), **about):
    """Answer the questions, and give the address of the check to be."""
    about_url = client.post("/record/", {"symptoms": symptoms}).url
    return client.post(about_url, about).url.removesuffix("ready/")


def keep(client, url, path, **fields):
    audio = SimpleUploadedFile("heart.wav", path.read_bytes())
    return client.post(url, {"audio": audio, **fields}, headers={"Accept": "application/json"})


@pytest.mark.parametrize("symptom", WARNING_SYMPTOMS)
def test_a_warning_symptom_leads_straight_to_urgent_advice(client, symptom):
    page = client.post("/record/", {"warnings": [symptom]}, follow=True)
    assert "<h1>Call your emergency number now</h1>" in page.text


def test_answers_are_saved_only_with_the_first_recording(client, heart_wav):
    url = begin(client, ["swelling"], who="other", name="Mia", age_group="child")
    assert client.get(f"{url}record/").status_code == 200
    assert Client().get(f"{url}record/").status_code == 404
    assert not Person.objects.exists()
    assert keep(client, f"{url}upload/", heart_wav(), site="TV").json()["urls"]["check"] == url
    check = Check.objects.get()
    assert (check.symptoms, check.age_group) == (["swelling"], "child")
    assert (check.person.reference, check.person.is_self) == ("Mia", False)
    assert client.session["drafts"] == {}


def test_every_question_can_be_skipped(client, heart_wav):
    assert keep(client, f"{begin(client)}upload/", heart_wav()).status_code == 201


@pytest.mark.parametrize("is_guided", [True, False])
def test_sending_again_after_a_lost_answer_adds_nothing(client, heart_wav, is_guided):
    url = f"{begin(client)}upload/" if is_guided else "/upload/"
    path = heart_wav()
    first, second = (keep(client, url, path, attempt="once").json() for _ in range(2))
    assert first == second
    assert (Recording.objects.count(), Check.objects.count()) == (1, 1)


def test_a_take_keeps_its_microphone_settings_but_nothing_that_identifies_it(client, heart_wav):
    given = {"echoCancellation": False, "sampleRate": 48000, "deviceId": "abc", "microphone": "\0"}
    keep(client, "/upload/", heart_wav(), capture_settings=json.dumps(given))
    recording = Recording.objects.get()
    assert recording.capture_settings == {"echoCancellation": False, "sampleRate": 48000}
    assert recording.origin == "browser"


def test_progress_tells_the_recorder_which_spots_are_done(client, send, noise_wav):
    url = send(site="TV").get_absolute_url()
    send(noise_wav(), url=f"{url}upload/", site="MV")
    progress = client.get(f"{url}progress/").json()
    assert progress["done"] == ["TV"]
    assert [bool(take["remedy"]) for take in progress["takes"].values()] == [False, True]


def test_the_recorder_finishes_only_on_this_site(client):
    url = begin(client)
    for wanted, given in (("/checks/", "/checks/"), ("//example.org/", url)):
        assert client.get(f"{url}record/", {"next": wanted}).context["finish_url"] == given


def test_a_check_with_no_recording_yet_leads_to_the_recorder(client_for, owner):
    url = Check.objects.create(person=Person.objects.create(owner=owner)).get_absolute_url()
    client = client_for(owner)
    assert client.get(url).url == f"{url}record/"
    assert client.get("/checks/").context["rows"] == []
    client.post(f"{url}delete/")
    assert not Check.objects.exists()


def test_the_listener_is_downloaded_once(client):
    first = client.get("/record/listener.json", headers={"Accept-Encoding": "gzip"})
    assert first["Content-Encoding"] == "gzip"
    again = client.get("/record/listener.json", headers={"If-None-Match": first["ETag"]})
    assert again.status_code == 304
