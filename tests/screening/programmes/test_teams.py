import json
import zipfile
from datetime import timedelta
from io import BytesIO

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from screening.accounts.models import User
from screening.programmes.referrals.history import refer_patient
from screening.programmes.teams.devices import add_device
from screening.programmes.teams.programmes import start_programme
from screening.recordings.sources.naming import clinic_device_names, named_source
from screening.review.models import Case
from screening.review.queue.access import visible_to
from tests.routes.test_routes import LISTED, METHODS, ROUTES, argument, status_of
from tests.routes.test_routes import world as world
from tests.screening.programmes.rows import enrol, screen
from tests.screening.review import case_rows


@pytest.fixture
def rival(db):
    """Screens, reviews and coordinates, for a programme of their own."""
    user = User.objects.create_user("rival@example.org", is_screener=True, is_clinician=True)
    start_programme(actor=user, name="Another")
    return user


def test_no_route_shows_a_programme_to_another_team(world, rival, client_for):
    client, own_id = client_for(rival), rival.memberships.get().programme_id
    tried = 0
    for name, arguments, _view in ROUTES:
        if LISTED[name]["list"] != "programmes" or not arguments:
            continue
        with transaction.atomic():
            theirs = {each: argument(each, LISTED[name], world) for each in arguments}
            paths = [theirs]
            if "programme_id" in theirs and set(theirs) - {"programme_id", "suffix"}:
                paths.append(theirs | {"programme_id": own_id})
            for given in paths:
                for method in set(METHODS) & set(LISTED[name]):
                    status = status_of(client, method, reverse(name, kwargs=given))
                    assert status == 404, (method, name)
                    tried += 1
            transaction.set_rollback(True)
    assert tried > 70


def test_lists_and_bodies_reach_no_other_programme(programme, rival, screener, team_api):
    patient = enrol(programme, "A-1")
    recording = screen(patient, "murmur").recordings.get()
    referral = refer_patient(patient=patient, actor=screener)
    for user, referrals, status in ((screener, [str(referral.pk)], 200), (rival, [], 404)):
        listed = team_api("get", f"/api/v1/referrals/?programme={programme.pk}", user=user)
        assert [each["id"] for each in listed.json()["results"]] == referrals
        assert (
            team_api("get", f"/api/v1/recordings/{recording.pk}/", user=user).status_code == status
        )
    assert team_api("post", "/api/v1/referrals/", {"patient": patient.pk}, rival).status_code == 404

    own = rival.memberships.get().programme
    base, mine = f"/api/v1/programmes/{own.pk}/", enrol(own, "B-1")
    taken = team_api("post", f"{base}patients/", {"id": patient.pk, "reference": "x"}, rival)
    check = team_api(
        "put", f"{base}patients/{mine.pk}/checks/{recording.heart_check_id}/", user=rival
    )
    assert (taken.status_code, check.status_code) == (409, 409)
    assert "A-1" not in team_api("get", f"{base}day/?patient={patient.pk}", user=rival).text


def test_a_case_is_the_teams_own_until_it_is_late_or_they_have_all_read_it(
    programme, clinician, rival, settings
):
    settings.REVIEW_READERS = 2
    case = screen(enrol(programme, "A-1"), "murmur").cases.get()

    def offered(reader):
        return visible_to(reader, Case.objects.all()).exists()

    assert offered(clinician) and not offered(rival)
    with transaction.atomic():
        Case.objects.update(due_at=timezone.now() - timedelta(minutes=1))
        assert offered(rival)
        transaction.set_rollback(True)
    case_rows.read(case, clinician, "murmur")
    assert offered(rival)
    case_rows.read(case, rival, "murmur")
    stranger = User.objects.create_user("stranger@example.org", is_clinician=True)
    assert offered(rival) and not offered(stranger)


def test_a_coordinator_makes_a_screener_by_mail_and_never_sees_their_link(
    programme, clinician, team_api, mailoutbox, client
):
    given = {"email": "Nurse@example.org", "is_clinician": True}
    added = team_api("post", "members/", given, clinician)
    link = mailoutbox[0].body.split()[-1]
    assert added.status_code == 201 and "/link/" in link and "/link/" not in added.text
    assert User.objects.get(email="nurse@example.org").roles == {"screener"}
    assert client.post(link, {"password": "a long new password"}, follow=True).status_code == 200
    assert client.get(programme.get_absolute_url()).status_code == 200
    team_api("delete", f"members/{added.json()['id']}/", user=clinician)
    assert client.get(programme.get_absolute_url()).status_code == 404


def test_the_last_coordinator_stays(programme, clinician, screener, team_api):
    own = f"members/{clinician.memberships.get().pk}/"
    assert team_api("delete", own, user=clinician).json()["code"] == "last_coordinator"
    team_api("post", "members/", {"email": screener.email, "is_coordinator": True}, clinician)
    assert team_api("delete", own, user=clinician).status_code == 204


def test_an_account_download_names_its_teams_and_none_of_their_patients(
    programme, screener, client_for
):
    screen(enrol(programme, "A-1"), "normal", uploader=screener)
    download = client_for(screener).post(reverse("recordings:takeout")).getvalue()
    data = json.loads(zipfile.ZipFile(BytesIO(download)).read("data.json"))
    assert ([each["name"] for each in data["account"]["programmes"]], data["people"]) == (
        ["Hill School"],
        [],
    )


def test_an_outside_clinician_neither_sees_nor_joins_a_programmes_source(programme, screener):
    device = add_device(programme=programme, name="Blue", kind="stethoscope", actor=screener)
    ward = named_source("Ward 3")
    assert clinic_device_names() == ["Ward 3"] and named_source("ward 3") == ward
    assert named_source(device.source.name) != device.source


def test_a_teams_clinician_hears_a_blind_case_but_gets_no_answer_until_they_have_read_it(
    programme, clinician, screener, rival, team_api, make_recording, settings
):
    settings.REVIEW_READERS = 2
    programme.members.create(user=rival)
    patient = enrol(programme, "A-1")
    heart_check = screen(patient, "murmur")
    heart_check.recordings.update(decoded=make_recording().decoded)
    case, recording = heart_check.cases.get(), heart_check.recordings.get()

    def gets_answer(user):
        return team_api("get", f"/api/v1/recordings/{recording.pk}/", user=user).status_code == 200

    assert gets_answer(clinician)
    case_rows.read(case, rival, "murmur")
    assert not gets_answer(clinician) and gets_answer(rival) and gets_answer(screener)
    audio = f"patients/{patient.pk}/recordings/{recording.pk}/audio/"
    assert team_api("get", audio, user=clinician).content.startswith(b"RIFF")
    case_rows.read(case, clinician, "murmur")
    assert gets_answer(clinician)


def test_work_is_not_sent_under_a_colleagues_session(screener, clinician, team_api):
    statuses = [
        team_api("post", "patients/", {"reference": "1"}, headers={"X-Account": str(owner.pk)})
        for owner in (clinician, screener)
    ]
    assert [each.status_code for each in statuses] == [403, 201]
