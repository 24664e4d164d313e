"""Overruling a flag, what urgency shows and hides, asking a colleague, and being overruled."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from screening.core.refusal import Refusal
from screening.recordings import hooks
from screening.review.models import Case, Reading
from screening.review.queue import leases
from screening.review.queue.consultations import consult
from tests.screening.review import case_rows

DOUBTFUL, URGENT = {"sure": 0.5}, {"sure": 0.5, "timing": "diastolic"}
ASK = {"may_overrule": False}


@pytest.mark.parametrize(
    ("result", "finding", "body", "status"),
    [
        ({}, "normal", ASK, 409),
        ({}, "artifact", ASK, 409),
        (URGENT, "normal", ASK, 409),
        ({}, "murmur", ASK | {"step": "nothing"}, 409),
        ({}, "murmur", ASK, 201),
        (DOUBTFUL, "normal", ASK, 201),
        (URGENT, "normal", {"may_overrule": True}, 201),
        (URGENT, "normal", {}, 201),
    ],
)
def test_only_overruling_a_strong_flag_needs_confirming(review_api, result, finding, body, status):
    case = case_rows.check("murmur", result=result).cases.get()
    review_api("post", "lease", case.pk)
    labels = case_rows.labels_for(case, finding)
    assert review_api("post", "answer", case.pk, labels=labels, **body).status_code == status
    assert Reading.objects.exists() == (status == 201)
    assert review_api("get", "case", case.pk).json()["is_mine"] == (status == 409)


def test_an_urgent_case_says_why_and_opens_on_the_site_that_made_it_so(review_api):
    heart_check = case_rows.check("normal", "murmur")
    case = heart_check.cases.get()
    assert review_api("get", "case", case.pk).json()["urgent_reasons"] == []
    diastolic = case_rows.site(heart_check, "murmur", URGENT)
    shown = review_api("get", "case", case.pk).json()
    assert "diastolic" in shown["urgent_reasons"][0]
    assert shown["first_recording_id"] == str(diastolic.pk)
    assert [each["concerns"] for each in shown["recordings"]] == [[], ["murmur"], ["murmur"]]


def test_a_blind_reading_looks_the_same_whether_or_not_it_is_urgent(review_api, settings, readers):
    settings.REVIEW_READERS = 2
    cases = [case_rows.check("murmur", result=each).cases.get() for each in ({}, URGENT)]

    def listed(**filters):
        rows = review_api("get", "cases", **filters).json()["results"]
        return [[str(case.pk) for case in cases].index(row["id"]) for row in rows]

    assert (listed(), listed(urgency="urgent")) == ([1, 0], [1])
    for case in cases:
        case_rows.read(case, readers[0], "murmur")
    assert (listed(), listed(urgency="urgent"), listed(urgency="soon")) == ([0, 1], [], [])
    assert review_api("get", "counts").json()["urgent"] == 0
    assert "badge urgent" not in review_api.client.get("/review/").text
    for case in cases:
        shown = review_api("get", "case", case.pk).json()
        assert "urgent" not in str(shown.values()) and shown["case"]["urgency"] == "routine"
        assert not shown["urgent_reasons"] and not shown["first_recording_id"]
        assert timedelta(hours=3) < case.due_at - timezone.now() <= timedelta(hours=4)
        labels = case_rows.labels_for(case, "normal")
        sent = review_api("post", "answer", case.pk, labels=labels, turn=case.turn, **ASK)
        assert sent.status_code == 201


def heard_in_turn(reader):
    heard = []
    while case := leases.take_next(reader=reader):
        case_rows.read(case, reader, "murmur")
        heard.append(case)
    return heard


@pytest.fixture
def doubted(settings, readers):
    """Makes an urgent case whose first reader heard nothing."""
    settings.REVIEW_READERS, settings.REVIEW_KNOWN_ANSWER_SHARE = 2, 0

    def make():
        case = case_rows.check("murmur", result=URGENT).cases.get()
        case_rows.read(case, readers[0], "normal")
        return case

    return make


def test_a_blind_second_reading_comes_after_urgent_cases_and_before_any_backlog(doubted, readers):
    backlog = case_rows.check("murmur").cases.get()
    Case.objects.update(due_at=timezone.now() - timedelta(days=3))
    second, urgent = doubted(), case_rows.check("murmur", result=URGENT).cases.get()
    assert heard_in_turn(readers[1]) == [urgent, second, backlog]


def test_overdue_blind_readings_take_turns_with_urgent_cases(doubted, readers):
    late = [doubted() for _ in range(3)]
    Case.objects.update(due_at=F("due_at") - timedelta(hours=5))
    urgent = [case_rows.check("murmur", result=URGENT).cases.get() for _ in range(2)]
    assert heard_in_turn(readers[1]) == [late[0], urgent[0], late[1], urgent[1], late[2]]


@pytest.mark.parametrize("has_answered", [False, True])
def test_a_case_waits_with_its_note_until_a_colleague_answers(
    review_api, flagged, clinician, readers, has_answered
):
    if has_answered:
        case_rows.read(flagged, readers[0], "murmur")
    consult(case=flagged, reader=readers[0], note="Split S2, or a click?")
    assert leases.take_next(reader=readers[0]) is None
    shown = review_api("post", "next").json()
    assert [each["note"] for each in shown["consultations"]] == ["Split S2, or a click?"]
    assert "Split S2" in str([notes(flagged.heart_check) for notes in hooks.staff_notes])
    assert "Split S2" not in str(hooks.details_of(flagged.heart_check))
    case_rows.read(flagged, clinician, "murmur")
    assert not flagged.is_waiting


def test_asking_needs_a_note_and_a_colleague(review_api, flagged, clinician, request):
    with pytest.raises(Refusal, match="no other clinician"):
        consult(case=flagged, reader=clinician, note="Click?")
    request.getfixturevalue("readers")
    assert review_api("post", "consult", flagged.pk, note=" ").status_code == 400
    assert review_api("post", "consult", flagged.pk, note="Click?").status_code == 204
    assert "Click?" in review_api.client.get("/review/answers/").text


@pytest.mark.parametrize("own", ["normal", ["irregular_rhythm"], ["murmur", "extra_sound"]])
def test_a_reader_sees_when_they_were_overruled(review_api, flagged, clinician, readers, own):
    case_rows.read(flagged, clinician, own)
    for reader in readers[:2]:
        case_rows.read(flagged, reader, "murmur")
    has_lost = "murmur" not in own
    assert ("was overruled" in review_api.client.get("/review/").text) == has_lost
    assert ("Overruled: Murmur" in review_api.client.get("/review/answers/").text) == has_lost
    assert bool(review_api("get", "case", flagged.pk).json()["overruled"]) == has_lost
    case_rows.read(flagged, clinician, "murmur")
    assert not review_api("get", "case", flagged.pk).json()["overruled"]
