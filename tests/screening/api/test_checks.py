"""A person's whole journey through the API, with no account and with one."""

import io
import json
import zipfile
from urllib.parse import urlsplit

import pytest
from django.test import Client
from pypdf import PdfReader

from processing.vocabulary import MurmurTiming
from screening.accounts.models import User
from screening.recordings.choices import Purpose
from screening.recordings.models import Person, Recording

pytestmark = pytest.mark.django_db
JSON = "application/json"


def upload(client, path, **fields):
    with path.open("rb") as audio:
        return client.post("/api/v1/recordings/", {"audio": audio, **fields})


@pytest.fixture
def held(client, heart_wav, work_off):
    """A client with only an access key, and the address of its check."""
    first = upload(client, heart_wav(), site="AV", age_group="child").json()
    work_off()
    holder = Client(headers={"X-Access-Key": first["access_key"]})
    return holder, f"/api/v1/checks/{first['check_id']}/"


def test_a_key_adds_a_site_and_the_answer_follows_sound_and_symptoms(held, heart_wav, work_off):
    holder, url = held
    check = holder.get(url).json()
    assert check["answer"]["outcome"] == "clear"
    upload(holder, heart_wav(murmur=MurmurTiming.HOLOSYSTOLIC), check_id=check["id"], site="MV")
    assert holder.get(url).json()["answer"]["outcome"] is None
    work_off()
    check = holder.patch(url, {"symptoms": ["chest_pain"]}, JSON).json()
    assert [recording["site"] for recording in check["recordings"]] == ["AV", "MV"]
    assert (check["answer"]["outcome"], check["answer"]["step"]) == ("flagged", "emergency")
    assert check["age_group"] == "child"


def test_the_key_of_another_check_opens_nothing(held, client, heart_wav):
    url = held[1]
    stranger = Client(headers={"X-Access-Key": upload(client, heart_wav()).json()["access_key"]})
    for part in ("", "report/", "fhir/", "consents/", "shares/"):
        assert stranger.get(url + part).status_code == 404
    assert upload(stranger, heart_wav(), check_id=url.split("/")[-2]).status_code == 404


def test_consent_is_recorded_in_the_words_offered_and_can_be_withdrawn(held):
    holder, url = held[0], held[1] + "consents/"
    offer = holder.get(url).json()["offered"][0]
    assert (offer["purpose"], offer["basis"]) == ("training", "guardian")
    assert holder.post(url, offer | {"basis": "self"}, JSON).json()["code"] == "wrong_basis"
    assert holder.post(url, offer, JSON).json()["wording"] == offer["wording"]
    assert Recording.objects.consented(Purpose.TRAINING).count() == 1
    assert holder.delete(url + "training/").status_code == 204
    assert Recording.objects.consented(Purpose.TRAINING).count() == 0
    assert holder.get(url).json()["given"][0]["withdrawn_at"]


def test_a_share_link_works_until_it_is_revoked(held, client):
    holder, url = held[0], held[1] + "shares/"
    link = holder.post(url, {"days": 2}, JSON).json()
    assert holder.get(url).json()["results"] == [link]
    page = client.get(urlsplit(link["url"]).path)
    assert (page.status_code, page["Referrer-Policy"]) == (200, "same-origin")
    holder.delete(f"{url}{link['id']}/")
    assert client.get(urlsplit(link["url"]).path).status_code == 404


def test_the_report_is_a_pdf_and_deleting_the_check_leaves_nothing(held):
    holder, url = held
    (page,) = PdfReader(io.BytesIO(holder.get(url + "report/").content)).pages
    assert "murmur" in page.extract_text()
    assert holder.delete(url).status_code == 204
    assert not Person.objects.exists()


def test_an_account_keeps_a_persons_checks_together(client_for, owner, heart_wav):
    client = client_for(owner)
    for person in ("Bed 4", "Bed 5", "Bed 4"):
        upload(client, heart_wav(), person=person)
    listed = client.get("/api/v1/checks/", {"person": "Bed 4"}).json()["results"]
    assert ([check["person"] for check in listed], Person.objects.count()) == (["Bed 4"] * 2, 2)


def test_an_account_downloads_its_data_and_deletes_itself_only_with_its_password(
    client_for, heart_wav
):
    client, path = client_for(User.objects.create_user("a@example.org", "a secret")), heart_wav()
    upload(client, path)
    with zipfile.ZipFile(io.BytesIO(client.post("/api/v1/account/data/").getvalue())) as archive:
        assert json.loads(archive.read("data.json"))["account"]["email"] == "a@example.org"
        assert archive.read(archive.namelist()[-1]) == path.read_bytes()
    url = "/api/v1/account/deletion/"
    assert client.post(url, {"password": "a guess"}).json()["code"] == "wrong_password"
    assert client.post(url, {"password": "a secret"}).status_code == 204
    assert (User.objects.count(), Recording.objects.count()) == (0, 0)
