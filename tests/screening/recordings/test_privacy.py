import io
import json
import zipfile
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import escape

from screening.accounts.models import User
from screening.celery import app
from screening.core.refusal import Refusal
from screening.recordings.choices import ConsentBasis, Origin, Purpose
from screening.recordings.models import Analysis, Check, Consent, Person, Recording
from screening.recordings.privacy.consents import AGREEMENTS, agree
from screening.recordings.tasks import expire_anonymous, remove_leftovers


def consent_url(heart_check):
    return f"{heart_check.get_absolute_url()}consent/"


def consented():
    return [purpose for purpose in Purpose if Recording.objects.consented(purpose).exists()]


def with_password_confirmed(user):
    user.set_password("a long enough phrase")
    user.save()
    client = Client()
    client.post("/accounts/login/", {"login": user.email, "password": "a long enough phrase"})
    client.post("/accounts/reauthenticate/", {"password": "a long enough phrase"})
    return client


@pytest.fixture
def committed(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


@pytest.mark.parametrize("purpose", Purpose)
def test_each_consent_is_off_until_given_keeps_its_words_and_can_be_withdrawn(
    client, send, purpose
):
    url = consent_url(send())
    page = client.get(url).text
    assert " checked" not in page
    assert consented() == []
    client.post(url, {purpose: "on", "basis": "self"})
    assert consented() == [purpose]
    assert escape(str(AGREEMENTS[purpose])) in page
    assert Consent.objects.get().wording.startswith(str(AGREEMENTS[purpose]))
    client.post(f"{url}{purpose}/withdraw/")
    assert consented() == []
    assert Consent.objects.get().withdrawn_at


@pytest.mark.parametrize("age_group", ["neonate", "infant", "child", "adolescent"])
def test_only_a_guardian_consents_for_a_child(client, send, age_group):
    heart_check = send(age_group=age_group)
    client.post(consent_url(heart_check), {"training": "on", "basis": "self"})
    with pytest.raises(Refusal, match="guardian"):
        agree(heart_check=heart_check, purpose=Purpose.TRAINING, basis=ConsentBasis.SELF)
    assert consented() == []
    client.post(consent_url(heart_check), {"training": "on", "basis": "guardian"})
    assert "parent or legal guardian" in Consent.objects.get(basis="guardian").wording


@pytest.mark.parametrize(("age_group", "left"), [("child", []), ("adult", [Purpose.TRAINING])])
def test_ones_own_consent_ends_if_the_check_turns_out_to_be_a_childs(client, send, age_group, left):
    heart_check = send()
    client.post(consent_url(heart_check), {"training": "on", "basis": "self"})
    client.patch(f"/api/v1/checks/{heart_check.pk}/", {"age_group": age_group}, "application/json")
    assert consented() == left


def test_an_example_cannot_be_given_to_research(db, client):
    url = client.post("/examples/murmur/").url
    assert client.post(f"{url}consent/", {"training": "on", "basis": "self"}).status_code == 400


def test_only_old_anonymous_checks_without_consent_expire(
    client, send, make_recording, owner, stored_files, committed
):
    stale, withdrawn, given = send(), send(), send()
    for heart_check in (withdrawn, given):
        client.post(consent_url(heart_check), {"training": "on", "basis": "self"})
    client.post(f"{consent_url(withdrawn)}training/withdraw/")
    stated = date_format(stale.created_at + timedelta(days=30), "j F Y")
    assert f"is deleted on {stated}" in client.get(stale.get_absolute_url()).text
    held = make_recording(owner=owner).heart_check
    imported = make_recording(origin=Origin.IMPORT).heart_check
    Check.objects.update(created_at=timezone.now() - timedelta(days=30, minutes=1))
    recent = send()
    with committed():
        expire_anonymous()
    assert set(Check.objects.all()) == {given, held, imported, recent}
    assert len(stored_files()) == 4 * 2
    assert expire_anonymous.name in app.conf.beat_schedule


def test_deleting_a_recording_takes_its_files_and_features_and_updates_the_answer(
    client, send, murmur_wav, heart_wav, stored_files, committed
):
    heart_check = send(murmur_wav, heart_wav())
    flagged, clear = heart_check.recordings.order_by("created_at")
    url = f"/recordings/{flagged.pk}/delete/"
    client.get(url)
    assert len(stored_files()) == 4
    with committed():
        page = client.post(url, follow=True)
    assert 'data-outcome="clear"' in page.text
    assert {path.name.split(".")[0] for path in stored_files()} == {clear.pk.hex}
    assert Analysis.objects.get().recording == clear


def test_audio_that_storage_would_not_delete_goes_once_it_is_back(
    client, stored_files, send, committed, monkeypatch
):
    def fail(storage, name):
        raise OSError("The store is down.")

    erased, kept = send(), send()
    with monkeypatch.context() as patch, committed():
        patch.setattr("screening.core.storage.DurableStorage.delete", fail)
        client.post(f"{erased.get_absolute_url()}delete/")
    assert (Check.objects.get(), len(stored_files())) == (kept, 4)
    remove_leftovers()
    assert [path.name.split(".")[0] for path in stored_files()] == [
        kept.recordings.get().pk.hex
    ] * 2
    assert remove_leftovers.name in app.conf.beat_schedule


def test_deleting_an_account_leaves_nothing_of_it_and_all_of_others(
    send, owner, stored_files, committed
):
    client, others = with_password_confirmed(owner), send()
    client.post(consent_url(send(client=client)), {"training": "on", "basis": "self"})
    send(client=client, who="other", name="Mia")
    with committed():
        client.post("/account/delete/")
    assert not User.objects.exists()
    assert [Person.objects.get(), Check.objects.get()] == [others.person, others]
    assert (Analysis.objects.count(), Consent.objects.count(), len(stored_files())) == (1, 0, 2)
    assert "_auth_user_id" not in client.session


def test_deleting_an_account_asks_who_you_are_again(client_for, owner):
    assert "reauthenticate" in client_for(owner).post("/account/delete/").url
    assert User.objects.exists()


def test_the_last_administrator_cannot_leave(administrator):
    assert with_password_confirmed(administrator).post("/account/delete/").status_code == 409


def test_a_browser_deletes_all_of_its_own_checks_only(client, send):
    others = send(client=Client())
    send()
    client.post("/checks/delete/")
    assert Check.objects.get() == others


def test_the_download_holds_all_of_ones_own_data_and_no_keys(send, client_for, owner, heart_wav):
    client, path = client_for(owner), heart_wav(seed=5)
    heart_check = send(path, client=client, note="Мой")
    client.post(consent_url(heart_check), {"publication": "on", "basis": "self"})
    client.post(f"{heart_check.get_absolute_url()}share/", {"days": 1})
    send()
    archive = zipfile.ZipFile(io.BytesIO(client.post("/checks/download/").getvalue()))
    data = json.loads(archive.read("data.json"))
    ((check,),) = [person["checks"] for person in data["people"]]
    (recording,) = check["recordings"]
    assert data["account"]["email"] == owner.email
    assert (recording["note"], check["consents"][0]["purpose"]) == ("Мой", "publication")
    assert recording["analyses"][0]["result"]["outcome"] == "clear"
    assert archive.read(recording["audio"]) == path.read_bytes()
    assert len(archive.namelist()) == 3
    assert b"_hash" not in archive.read("data.json")
