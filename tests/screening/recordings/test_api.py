import hashlib
import io
import uuid
import wave

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from processing.audio import MAX_BYTES
from screening.accounts.models import AuditEvent
from screening.recordings.models import Person, Recording

pytestmark = pytest.mark.django_db
URL = "/api/v1/recordings/"


def post(client, content, name="heart.wav", headers=None, **fields):
    return client.post(URL, {"audio": SimpleUploadedFile(name, content), **fields}, headers=headers)


def silent_wav(duration_s, rate_hz=1000):
    buffer = io.BytesIO()
    with wave.open(buffer, "wb") as file:
        file.setparams((1, 2, rate_hz, 0, "NONE", ""))
        file.writeframes(bytes(2 * rate_hz * duration_s))
    return buffer.getvalue()


@pytest.fixture
def content(heart_wav):
    return heart_wav(heart_rate_bpm=75).read_bytes()


def test_an_upload_is_stored_unchanged_and_its_key_only_as_a_hash(client, content):
    response = post(client, content, uploader_label="murmur", site="MV")
    assert response.status_code == 201
    recording = Recording.objects.get(pk=response.json()["id"])
    with recording.original.open() as stored:
        assert stored.read() == content
    assert recording.sha256 == hashlib.sha256(content).hexdigest()
    assert (recording.status, recording.uploader_label, recording.site) == (
        "queued",
        "murmur",
        "MV",
    )
    assert response.json()["access_key"] not in str(Recording.objects.values().get())


def test_the_key_fetches_the_result(client, content, work_off):
    upload = post(client, content, name="心音 ♥.wav").json()
    work_off()
    body = client.get(
        f"{URL}{upload['id']}/", headers={"X-Access-Key": upload["access_key"]}
    ).json()
    assert body["status"] == "done"
    assert body["result"]["file"] == "心音 ♥.wav"
    assert body["result"]["heart_rate_bpm"] == pytest.approx(75, abs=3)


@pytest.mark.parametrize(
    ("bad", "code"),
    [(b"", "empty"), (b"just words " * 50, "not_audio"), (silent_wav(660), "too_long")],
    ids=["empty", "text", "long"],
)
def test_a_bad_file_is_refused_with_its_cause_and_leaves_nothing(client, bad, code):
    response = post(client, bad)
    assert (response.status_code, response.json()["code"]) == (400, code)
    assert not Person.objects.exists()


def test_a_missing_file_names_the_field(client):
    response = client.post(URL, {"note": "no file"})
    assert (response.status_code, list(response.json()["fields"])) == (400, ["audio"])


@pytest.mark.parametrize("capture_settings", ["[]", '{"a": "\\u0000"}', '{"a": "\\ud800"}', "{"])
def test_capture_settings_that_cannot_be_stored_are_refused(client, content, capture_settings):
    assert post(client, content, capture_settings=capture_settings).status_code == 400


def test_a_name_with_a_very_long_ending_is_accepted(client, content):
    assert post(client, content, name="a." + "é" * 300).status_code == 201


@pytest.mark.parametrize("url", [URL, "/"])
def test_an_oversize_body_is_refused_by_its_declared_length(client, url):
    request = {"CONTENT_LENGTH": str(2 * MAX_BYTES), "wsgi.input": io.BytesIO(b"the start")}
    response = client.generic("POST", url, **request)
    assert response.status_code == 413
    assert b"250 MB" in response.content


def test_a_retry_with_its_idempotency_key_gives_the_first_upload(client, content):
    first, again = (post(client, content, headers={"Idempotency-Key": "k"}).json() for _ in "12")
    other = post(client, content, headers={"Idempotency-Key": "other"}).json()
    assert first == again
    assert other["id"] != first["id"]
    assert Recording.objects.count() == 2


def test_an_address_is_limited_whatever_it_claims_to_forward_for(client, content, settings):
    settings.ANON_UPLOAD_RATE = "2/hour"
    responses = [post(client, content, headers={"X-Forwarded-For": f"10.0.0.{n}"}) for n in "123"]
    assert [response.status_code for response in responses] == [201, 201, 429]
    assert int(responses[-1]["Retry-After"]) > 3000


def test_only_its_holder_can_add_to_a_check(client_for, owner, outsider, content):
    check_id = post(client_for(owner), content).json()["check_id"]
    assert post(client_for(owner), content, check_id=check_id).json()["check_id"] == check_id
    assert post(client_for(outsider), content, check_id=check_id).status_code == 404


def test_strangers_cannot_tell_a_recording_from_none(client, client_for, outsider, make_recording):
    url = f"{URL}{make_recording(analysed=False).pk}/"
    absent = client.get(f"{URL}{uuid.uuid4()}/").json()
    for stranger in (client, client_for(outsider)):
        for headers in ({}, {"X-Access-Key": "wrong é"}):
            for call, path in [("get", url), ("get", f"{url}audio/"), ("delete", url)]:
                response = getattr(stranger, call)(path, headers=headers)
                assert (response.status_code, response.json()) == (404, absent)


def test_a_clinician_listens_on_the_record_but_cannot_erase(client_for, clinician, make_recording):
    url = f"{URL}{make_recording(name='Ana Silva.wav').pk}/"
    client = client_for(clinician)
    assert "Ana" not in client.get(url).text
    assert client.get(f"{url}audio/").status_code == 200
    assert AuditEvent.objects.get(action="recording.listen").actor == clinician
    assert client.delete(url).status_code == 404


def test_audio_is_a_playable_wav_with_ranges(client_for, owner, make_recording):
    url, client = f"{URL}{make_recording(owner=owner).pk}/audio/", client_for(owner)
    whole = client.get(url, headers={"Accept": "audio/*"}).content
    with wave.open(io.BytesIO(whole)) as file:
        assert file.getframerate() >= 8000
        assert file.getnframes() / file.getframerate() == pytest.approx(8, abs=0.01)
    for wanted, status, part in [
        ("0-1", 206, whole[:2]),
        ("100-", 206, whole[100:]),
        ("-10", 206, whole[-10:]),
        ("5-99999999", 206, whole[5:]),
        (f"{len(whole)}-", 416, b""),
        ("9-2", 200, whole),
    ]:
        response = client.get(url, headers={"Range": f"bytes={wanted}"})
        assert (response.status_code, response.content) == (status, part)


def test_deleting_erases_the_audio_and_the_person(
    client_for, owner, make_recording, django_capture_on_commit_callbacks
):
    recording = make_recording(owner=owner)
    files = [recording.original.name, recording.decoded.name]
    assert all(map(default_storage.exists, files))
    with django_capture_on_commit_callbacks(execute=True):
        assert client_for(owner).delete(f"{URL}{recording.pk}/").status_code == 204
    assert not any(map(default_storage.exists, files))
    assert not Person.objects.exists()
