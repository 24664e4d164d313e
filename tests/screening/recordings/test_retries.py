"""Which earlier upload an idempotency key may stand for, and bodies of no declared length."""

import hashlib
import io
import random
import uuid
from base64 import urlsafe_b64encode

import pytest
import requests
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from screening.recordings.models import Recording
from screening.recordings.uploading import receiving
from screening.recordings.uploading.idempotency import looks_random

URL = "/api/v1/recordings/"
RANDOM = "0b9f6c1e-52d7-4a38-9e64-7c1d20f3ab85"


@pytest.fixture
def content(heart_wav):
    return heart_wav(duration_s=2).read_bytes()


@pytest.fixture
def post(db, content):
    def send(key, address="10.0.0.1", client=None, headers=None, **fields):
        fields["audio"] = SimpleUploadedFile("heart.wav", content)
        headers = {"Idempotency-Key": key, **(headers or {})}
        return (client or Client()).post(URL, fields, headers=headers, REMOTE_ADDR=address).json()

    return send


def test_a_key_reused_for_another_check_or_site_stores_the_recording_there(post):
    first, second = post(""), post("")

    def add(check, key=RANDOM, **fields):
        held = {"X-Access-Key": check["access_key"]}
        return post(key, headers=held, check_id=check["check_id"], **fields)

    assert add(first)["check_id"] == first["check_id"]
    assert add(second)["check_id"] == second["check_id"]
    assert add(second, site="MV")["id"] != add(second)["id"]
    assert add(first, "1")["id"] == add(first, "1", address="10.0.0.2")["id"]
    assert Recording.objects.count() == 6


def test_strangers_with_the_same_file_and_a_guessable_key_share_nothing(post, content):
    for key in ("1", hashlib.sha256(content).hexdigest()):
        first, stranger = post(key), post(key, "10.0.0.2")
        assert first["access_key"] != stranger["access_key"]
        assert post(key)["access_key"] == first["access_key"]


def test_a_true_retry_works_from_a_new_address(post, client_for, owner):
    assert post(RANDOM) == post(RANDOM, "10.0.0.2")
    client = client_for(owner)
    assert post("1", client=client) == post("1", "10.0.0.2", client)


def test_the_usual_random_keys_are_told_from_counters_dates_and_words():
    chance = random.Random(0)
    for bits in (chance.randbytes(32) for _ in range(500)):
        for key in (
            str(uuid.UUID(bytes=bits[:16], version=4)),
            bits.hex(),
            urlsafe_b64encode(bits).decode(),
        ):
            assert looks_random(key), key
    guessable = [
        *("1", "my-first-upload-of-the-day-17", "UploadAttemptNumber17", "1797721200000000000123"),
        *("2027-01-31T10:22:03.481920Z", "00000000-0000-4000-8000-000000000001"),
    ]
    assert [key for key in guessable if looks_random(key)] == []


def multipart(content):
    return encode_multipart(BOUNDARY, {"audio": SimpleUploadedFile("heart.wav", content)})


def test_a_chunked_upload_is_accepted_by_the_real_server(live_site, content):
    body = multipart(content)
    chunks = (body[start : start + 1000] for start in range(0, len(body), 1000))
    headers = {"Content-Type": MULTIPART_CONTENT}
    answer = requests.post(live_site.url + URL, chunks, headers=headers, timeout=30)
    assert answer.request.headers["Transfer-Encoding"] == "chunked"
    assert answer.status_code == 201
    assert live_site.settled(answer.json())["result"]["duration_s"] == 2


class CutOff(io.BytesIO):
    def read(self, size):
        raise ConnectionResetError


@pytest.mark.parametrize(
    ("path", "stream", "size", "is_dechunked", "status"),
    [
        (URL, io.BytesIO, 0, True, 201),
        (URL, io.BytesIO, 2**19, True, 413),
        ("/upload/", io.BytesIO, 2**19, True, 411),
        (URL, io.BytesIO, 0, False, 411),
        (URL, CutOff, 0, True, 400),
    ],
    ids=["within", "too large", "several files' worth", "another server", "cut off"],
)
def test_a_chunked_body_keeps_to_the_limits(
    client, db, content, monkeypatch, path, stream, size, is_dechunked, status
):
    monkeypatch.setattr(receiving, "MAX_BYTES", 2**17)
    request = {"REQUEST_METHOD": "POST", "PATH_INFO": path, "CONTENT_TYPE": MULTIPART_CONTENT}
    request |= {"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input_terminated": is_dechunked}
    answer = client.request(**request, **{"wsgi.input": stream(multipart(content + bytes(size)))})
    assert answer.status_code == status
    assert Recording.objects.count() == (status == 201)
