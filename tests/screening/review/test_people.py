"""What the person is promised, told and mailed."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from screening.recordings import hooks
from screening.recordings.models import Person
from screening.review import mail, tasks
from screening.review.labels import readings
from screening.review.models import Case
from tests.screening.review import case_rows
from tests.support.live_site import free_port


@pytest.fixture
def own(owner):
    return lambda *findings, **fields: case_rows.check(
        *findings, person=Person.objects.create(owner=owner), **fields
    )


def result_page(client, heart_check):
    return client.get(heart_check.recordings.first().get_absolute_url(), follow=True).text


def let_time_pass():
    Case.objects.update(notify_at=F("notify_at") - timedelta(minutes=20))
    mail.notify_people()


@pytest.mark.parametrize("needed", [1, 2])
def test_a_site_with_too_few_clinicians_promises_no_review(
    own, owner, client_for, settings, request, needed
):
    settings.REVIEW_READERS = needed
    if needed == 2:
        request.getfixturevalue("clinician")
    heart_check, client = own("murmur"), client_for(owner)
    assert "No clinician will listen" in result_page(client, heart_check)
    url = reverse("api:review:request", args=[heart_check.recordings.get().pk])
    assert client.get(url).json()["state"] == "none"
    assert client.post(url).json()["code"] == "no_clinician"


def test_a_person_can_ask_for_a_review_once(own, owner, clinician, client_for):
    heart_check, client = own("normal"), client_for(owner)
    assert "Ask a clinician to listen" in result_page(client, heart_check)
    for _ in range(2):
        client.post(reverse("review:request", args=[heart_check.pk]), {"note": "It skips."})
    assert [each.note for each in heart_check.cases.get().referrals.all()] == ["It skips."]
    assert "A clinician will listen to this" in result_page(client, heart_check)


def test_the_person_reads_the_answer_as_text(own, owner, clinician, client_for):
    heart_check = own("murmur", "normal")
    case_rows.read(heart_check.cases.get(), clinician, "murmur", "normal", message="<b>Go</b>")
    page = result_page(client_for(owner), heart_check)
    assert "See a doctor in the next few weeks" in page and "&lt;b&gt;Go" in page
    assert "will listen" not in page and clinician.email not in page
    findings = hooks.details_of(heart_check)["review"]["answer"]["findings"]
    assert [each["finding"] for each in findings] == ["murmur", "normal"]


@pytest.mark.parametrize(
    ("findings", "context", "step"),
    [
        (["normal", "artifact"], {}, "nothing"),
        (["artifact"], {}, "record_again"),
        (["normal", "cannot_tell"], {}, "routine"),
        (["normal"], {"symptoms": ["swelling"]}, "routine"),
        (["murmur"], {"result": {"timing": "diastolic"}}, "soon"),
        # The rows' rate of 70 is far too slow for a baby, whatever the clinician hears.
        (["normal"], {"age_group": "infant"}, "today"),
        (["normal"], {"symptoms": ["chest_pain"]}, "today"),
    ],
)
def test_the_usual_step_follows_findings_and_symptoms(clinician, findings, context, step):
    case = case_rows.check(*["murmur"] * len(findings), **context).cases.get()
    assert case_rows.read(case, clinician, *findings).step == step


def test_with_no_majority_the_person_gets_the_most_cautious_advice(flagged, readers, settings):
    settings.REVIEW_READERS = 2
    for reader, finding in zip(readers, ["murmur", "normal", "artifact"], strict=False):
        case_rows.read(flagged, reader, finding)
    answer = hooks.clinician_answer_to(flagged.heart_check)
    assert "could not tell" in answer.heard and "See a doctor" in answer.next_step


@pytest.mark.parametrize(("agreed", "is_told"), [("normal", False), ("murmur", True)])
def test_a_disputed_site_holds_back_reassurance_but_not_a_warning(
    readers, settings, agreed, is_told
):
    settings.REVIEW_READERS = 2
    case = case_rows.check("murmur", "murmur").cases.get()
    case_rows.read(case, readers[0], agreed, "artifact")
    case_rows.read(case, readers[1], agreed, "normal")
    assert (hooks.clinician_answer_to(case.heart_check) is not None) == is_told


def test_a_second_reader_who_agrees_does_not_soften_the_advice(flagged, readers, settings):
    settings.REVIEW_READERS = 2
    first = case_rows.read(flagged, readers[0], "murmur", step="today")
    case_rows.read(flagged, readers[1], "murmur")
    assert flagged.answer == first


def test_the_person_is_mailed_once_after_time_to_undo_and_not_what_was_heard(
    own, owner, clinician, mailoutbox
):
    case = own("murmur").cases.get()
    case_rows.read(case, clinician, "normal")
    mail.notify_people()
    readings.undo(case=case, reader=clinician)
    let_time_pass()
    assert mailoutbox == []
    case_rows.read(case, clinician, "murmur", message="A soft murmur.")
    let_time_pass()
    let_time_pass()
    (sent,) = mailoutbox
    assert sent.to == [owner.email] and "murmur" not in sent.subject + sent.body
    assert case.heart_check.recordings.get().get_absolute_url() in sent.body


def test_a_mail_that_fails_is_sent_later(own, clinician, mailoutbox, settings):
    case_rows.read(own("murmur").cases.get(), clinician, "murmur")
    working = settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    let_time_pass()
    settings.EMAIL_BACKEND = working
    let_time_pass()
    assert len(mailoutbox) == 1


def test_clinicians_are_reminded_once_a_day_when_cases_are_overdue(
    flagged, clinician, administrator, mailoutbox
):
    mail.remind_clinicians()
    assert mailoutbox == []
    Case.objects.update(due_at=timezone.now())
    tasks.remind_clinicians()
    tasks.remind_clinicians()
    assert [(each.to, each.subject) for each in mailoutbox] == [
        ([clinician.email], "[Lubdub] 1 case has waited too long")
    ]
    clinician.delete()
    mail.remind_clinicians()
    assert mailoutbox[1].to == [administrator.email] and "too few" in mailoutbox[1].body
