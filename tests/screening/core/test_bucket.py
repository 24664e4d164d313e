"""Storage in a bucket, against moto's server and against a store that misbehaves."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command

from screening.accounts.models import AuditEvent
from screening.recordings.analysis.analysing import analyse
from screening.recordings.models import Recording
from screening.recordings.privacy.erasure import FILES_LEFT, erase_recording
from tests.support.services import private_s3

DENIED = b"<Error><Code>AccessDenied</Code></Error>"


@pytest.fixture
def use_bucket(settings):
    def use(url):
        options = {"bucket_name": "lubdub", "endpoint_url": url, "region_name": "us-east-1"}
        options |= {"access_key": "testing", "secret_key": "testing"}
        bucket = {"BACKEND": "screening.core.bucket.BucketStorage", "OPTIONS": options}
        settings.STORAGES = settings.STORAGES | {"default": bucket}
        return default_storage.connection.meta.client

    return use


@pytest.fixture(scope="module")
def moto(tmp_path_factory):
    with private_s3(tmp_path_factory.mktemp("s3")) as environment:
        yield environment["AWS_ENDPOINT_URL"]


@pytest.fixture
def versions(moto, use_bucket):
    """Gives the names of all that a versioned bucket holds."""
    client = use_bucket(moto)
    client.put_bucket_versioning(Bucket="lubdub", VersioningConfiguration={"Status": "Enabled"})

    def names():
        found = client.list_object_versions(Bucket="lubdub")
        return [each["Key"] for each in found.get("Versions", []) + found.get("DeleteMarkers", [])]

    yield names
    for name in set(names()):
        default_storage.delete(name)


@pytest.fixture
def erase(django_capture_on_commit_callbacks):
    def run(recording):
        with django_capture_on_commit_callbacks(execute=True):
            erase_recording(recording=recording)

    return run


class AwkwardStore(BaseHTTPRequestHandler):
    """It rejects checksums, cuts every download short, and will not list versions."""

    protocol_version = "HTTP/1.1"
    delete_headers = {}

    def answer(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body), "Connection": "close"} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def has_checksum(self):
        return any("checksum" in f"{name} {value}".lower() for name, value in self.headers.items())

    def do_PUT(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer(501 if self.has_checksum() else 200)

    def do_HEAD(self):
        self.answer(200, **{"Content-Length": 1000})

    def do_GET(self):
        if "?versions" in self.path:
            self.answer(403, DENIED)
        else:
            self.answer(200, b"the start", **{"Content-Length": 1000})

    def do_DELETE(self):
        self.answer(204, **self.delete_headers)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def awkward_store():
    with ThreadingHTTPServer(("127.0.0.1", 0), AwkwardStore) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_erasure_removes_every_version_and_nothing_else(versions, make_recording, erase):
    recording = make_recording()
    default_storage.save(recording.decoded.name, ContentFile(b"saved again"))
    neighbour = default_storage.save(f"{recording.original.name}-2", ContentFile(b"another"))
    assert len(versions()) == 4
    erase(recording)
    assert versions() == [neighbour]


def test_verify_finds_and_removes_versions_that_an_earlier_erasure_left(versions, db):
    name = default_storage.save("recordings/erased.original", ContentFile(b"audio"))
    default_storage.bucket.Object(name).delete()
    with pytest.raises(CommandError, match="can still be read: 1"):
        call_command("verify", stdout=io.StringIO())
    call_command("verify", "--remove-orphans", stdout=io.StringIO())
    assert versions() == []


@pytest.mark.parametrize("is_versioned", [True, False])
def test_an_erasure_that_cannot_reach_the_versions_says_so(
    use_bucket, awkward_store, make_recording, erase, monkeypatch, caplog, is_versioned
):
    recording = make_recording(analysed=False)
    marker = {"x-amz-delete-marker": "true"} if is_versioned else {}
    monkeypatch.setattr(AwkwardStore, "delete_headers", marker)
    use_bucket(awkward_store)
    erase(recording)
    assert ("s3:DeleteObjectVersion" in caplog.text) == is_versioned
    assert AuditEvent.objects.filter(action=FILES_LEFT).exists() == is_versioned


def test_checksums_are_sent_only_when_asked_for(use_bucket, awkward_store, monkeypatch):
    use_bucket(awkward_store)
    default_storage.save("a", ContentFile(b"audio"))
    monkeypatch.setenv("AWS_REQUEST_CHECKSUM_CALCULATION", "when_supported")
    use_bucket(f"{awkward_store}/")
    with pytest.raises(Exception, match="501"):
        default_storage.save("a", ContentFile(b"audio"))


def test_a_download_cut_short_is_an_outage_and_costs_no_attempt(
    use_bucket, awkward_store, make_recording, owner, client_for
):
    heard, waiting = make_recording(owner=owner), make_recording(analysed=False)
    use_bucket(awkward_store)
    assert client_for(owner).get(f"/api/v1/recordings/{heard.pk}/audio/").status_code == 503
    with pytest.raises(Exception, match="Max Retries"):
        analyse(recording_id=waiting.pk)
    assert Recording.objects.values_list("status", "attempts").get(pk=waiting.pk) == ("queued", 0)
