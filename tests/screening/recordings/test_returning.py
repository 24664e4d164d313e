"""What the site remembers and offers for the next check."""

from datetime import date, datetime, timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from screening.recordings.ages import age_group_at, age_group_of
from screening.recordings.models import Check, Person

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("day", "age_group"),
    [
        (date(2020, 1, 1), "neonate"),
        (date(2020, 2, 27), "neonate"),
        (date(2020, 2, 28), "infant"),
        (date(2021, 1, 15), "infant"),
        (date(2021, 2, 1), "child"),
        (date(2038, 1, 15), "adolescent"),
        (date(2038, 2, 1), "adult"),
    ],
)
def test_a_month_of_birth_gives_the_youngest_age_that_it_allows(day, age_group):
    assert age_group_at(date(2020, 1, 1), day) == age_group


def test_a_newborn_who_is_checked_every_week_grows_up():
    person = Person.objects.create()
    for weeks_ago in (3, 2, 1):
        at = timezone.now() - timedelta(weeks=weeks_ago)
        person.checks.create(age_group="neonate", created_at=at)
    assert age_group_of(person) == "neonate"
    person.checks.update(created_at=F("created_at") - timedelta(weeks=2))
    assert age_group_of(person) == "infant"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"birth_month": 3}, "both the month and the year"),
        ({"birth_month": 3, "birth_year": 3000}, "in the future"),
        ({"birth_month": 3, "birth_year": 1980, "age_group": "infant"}, "does not fit"),
    ],
)
def test_a_month_of_birth_that_cannot_be_is_refused(client, send, fields, cause):
    url = f"{send().get_absolute_url()}about/"
    assert cause in client.post(url, fields).text
    assert client.post(url, {"birth_month": 3, "birth_year": 1980}).status_code == 302
    assert Check.objects.get().age_group == "adult"


def test_correcting_the_age_forgets_a_month_of_birth_that_contradicts_it(client, send):
    heart_check = send(who="other", name="Mia", birth_month=3, birth_year=1980)
    client.post(f"{heart_check.get_absolute_url()}about/", {"age_group": "infant"})
    assert age_group_of(Person.objects.get()) == "infant"


def test_history_compares_a_check_with_the_same_persons_last(client, send, heart_wav):
    send(heart_wav(heart_rate_bpm=60, murmur="holosystolic"))
    send(heart_wav(heart_rate_bpm=100), who="other", name="Mia")
    send(heart_wav(heart_rate_bpm=80))
    latest, other, first = (row[1] for row in client.get("/checks/").context["rows"])
    assert other is first is None
    assert latest.changes[0] == "Murmur: was “Possible”, now “None heard”."
    assert "does not undo the earlier advice" in latest.changes[-2]
    assert latest.changes[-1] == "The heart rate went from 60 to 80."


def test_only_a_result_that_asks_for_a_repeat_offers_a_reminder(client, send, heart_wav):
    assert "reminder.ics" not in client.get(send().get_absolute_url()).text
    url = send(heart_wav(heart_rate_bpm=118), age_group="adult").get_absolute_url()
    assert "reminder.ics" in client.get(url).text
    client.cookies["time_zone"] = "Asia/Tokyo"
    lines = client.get(f"{url}reminder.ics").content.split(b"\r\n")
    assert lines[0] == b"BEGIN:VCALENDAR" and max(map(len, lines)) <= 75
    (start,) = [line[8:].decode() for line in lines if line.startswith(b"DTSTART:")]
    assert start.endswith("T000000Z")
    assert timedelta(0) < datetime.fromisoformat(start) - timezone.now() < timedelta(hours=34)


@pytest.mark.parametrize(
    ("zone", "shown"),
    [("America/Lima", "31 December 2025, 21:00"), ("Not/A_Zone", "1 January 2026, 02:00")],
)
def test_times_are_the_readers_own(client, send, zone, shown):
    url = send().get_absolute_url()
    Check.objects.update(created_at=datetime.fromisoformat("2026-01-01T02:00Z"))
    client.cookies["time_zone"] = zone
    assert shown in client.get(url).text and shown in client.get("/checks/").text


def test_recordings_are_listed_in_the_order_made(client, send, heart_wav):
    page = client.get(send(heart_wav(), heart_wav(murmur="holosystolic")).get_absolute_url()).text
    assert page.index("<summary>Recording 1 <") < page.index("<summary>Recording 2 <")


def test_a_note_is_said_to_reach_a_clinician_only_if_there_is_one(client, django_user_model):
    assert "A clinician may read" not in client.get("/upload/").text
    django_user_model.objects.create_user("clinician@example.org", is_clinician=True)
    assert "A clinician may read" in client.get("/upload/").text


def test_a_code_is_offered_only_for_an_address_that_a_phone_can_reach(client, settings):
    settings.SITE_URL = "http://127.0.0.1:8000"
    assert "phone.svg" not in client.get("/record/").text
    settings.SITE_URL = "https://heart.example.org"
    assert "phone.svg" in client.get("/record/").text
    assert b"<svg" in client.get("/record/phone.svg").content


def test_the_recorders_page_holds_nothing_that_could_go_stale(client):
    first, second = client.get("/record/"), type(client)().get("/record/")
    assert first.content == second.content and not first.cookies
