"""Which checks are queued, and in what order."""

import uuid
from datetime import timedelta

import pytest
from django.db.models import F

from screening.recordings.models import Check, Person
from screening.recordings.privacy.consents import give_consent, withdraw_consent
from screening.recordings.privacy.erasure import erase_recording
from screening.review.choices import Reason, Urgency
from screening.review.labels.imported_labels import add_published_label
from screening.review.models import Case
from screening.review.queue import listing
from screening.review.queue.cases import send_to_review
from screening.review.queue.triage import is_sampled
from tests.screening.review import case_rows

pytestmark = pytest.mark.django_db


def waiting(**selection):
    cases = listing.Selection(**selection).apply(Case.objects.filter(is_waiting=True))
    return [case.heart_check for case in cases]


def test_a_flagged_check_is_one_case_and_a_clear_one_is_none():
    flagged = case_rows.check("normal", "murmur", "murmur")
    case_rows.check("normal", "extrasystole")
    assert waiting() == [flagged]
    assert [each.reason for each in flagged.cases.get().referrals.all()] == ["flagged"]


@pytest.mark.parametrize("origin", ["import", "simulated"])
def test_imports_and_examples_stay_out_of_the_queue(origin, settings):
    settings.REVIEW_SAMPLE_SHARE = 1
    case_rows.check("murmur", origin=origin)
    case_rows.check("normal", origin=origin, uploader_label="murmur")
    assert not Case.objects.exists()


def test_the_sample_takes_its_share_of_clear_checks(settings):
    settings.REVIEW_SAMPLE_SHARE = 0.05
    drawn = sum(is_sampled(Check(id=uuid.UUID(int=n))) for n in range(20_000))
    # Five standard deviations, since the draw depends on the site's secret.
    assert drawn == pytest.approx(1000, abs=155)


def test_a_sampled_case_is_blind_and_keeps_its_chance_until_another_reason_comes(settings):
    settings.REVIEW_SAMPLE_SHARE = 0.999999
    heart_check = case_rows.check("normal")
    case = heart_check.cases.get()
    assert (case.kind, case.chance) == ("blind", 0.999999)
    case_rows.site(heart_check, "murmur")
    case.refresh_from_db()
    assert (case.kind, case.chance) == ("flagged", 1)


@pytest.mark.parametrize(
    ("said", "found", "disagrees"),
    [
        ("murmur", "normal", True),
        ("murmur", "artifact", True),
        ("normal", "murmur", True),
        ("artifact", "normal", True),
        ("murmur", "murmur", False),
        ("normal", "artifact", False),
        ("normal", "extra_sound", False),
    ],
)
def test_an_uploader_who_disagrees_gets_a_review_and_confirms_nothing(said, found, disagrees):
    recording = case_rows.check(found, uploader_label=said).recordings.get()
    assert recording.referrals.filter(reason="uploader_disagrees").exists() == disagrees
    assert [(each.role, each.finding) for each in recording.labels.all()] == [("uploader", said)]
    assert not hasattr(recording, "confirmed")


def test_the_third_unusable_try_of_one_browser_opens_one_case():
    visitor = uuid.uuid4()
    case_rows.check("artifact")
    tries = [
        case_rows.check("artifact", person=Person.objects.create(visitor=visitor)) for _ in range(5)
    ]
    assert waiting(kind="unusable") == waiting() == [tries[2]]


def test_a_site_added_after_the_answer_reopens_the_case(flagged, readers):
    case_rows.read(flagged, readers[0], "murmur")
    case_rows.site(flagged.heart_check, "normal")
    flagged.refresh_from_db()
    assert (flagged.is_waiting, flagged.stage) == (True, "first")
    assert listing.offered_to(readers[0], Case.objects.all()).exists()


@pytest.mark.parametrize("origin", ["upload", "import"])
def test_a_newer_model_queues_only_what_it_newly_flags(origin, readers):
    before, after = (case_rows.check(each, origin=origin) for each in ("murmur", "normal"))
    for case in before.cases.all():
        case_rows.read(case, readers[0], "murmur")
    for heart_check in (before, after):
        case_rows.analyse(heart_check.recordings.get(), "murmur", model="newer")
    assert waiting() == waiting(kind="newly_flagged") == [after]


@pytest.mark.parametrize(("label", "is_queued"), [("murmur", False), ("normal", True)])
def test_an_import_that_a_newer_model_flags_is_queued_unless_its_label_agrees(label, is_queued, db):
    recording = case_rows.check("normal", origin="import").recordings.get()
    add_published_label(recording=recording, finding=label)
    case_rows.analyse(recording, "murmur", model="newer")
    assert bool(waiting()) == is_queued


def test_an_example_that_a_newer_model_flags_takes_no_clinicians_time():
    case_rows.analyse(
        case_rows.check("normal", origin="simulated").recordings.get(), "murmur", model="newer"
    )
    assert waiting() == []


def test_a_curator_can_send_a_settled_recording_back_once(flagged, readers):
    case_rows.read(flagged, readers[0], "murmur")
    recordings = list(flagged.heart_check.recordings.all())
    assert send_to_review(recordings=recordings, reason=Reason.OUTLIER) == 1
    assert send_to_review(recordings=recordings, reason=Reason.OUTLIER) == 0
    case_rows.read(flagged, readers[1], "murmur")
    assert waiting() == []


@pytest.mark.parametrize(
    "risk",
    [{"age_group": "infant"}, {"symptoms": ["swelling"]}, {"result": {"timing": "diastolic"}}],
)
def test_urgent_cases_come_first_and_the_rest_as_they_fall_due(risk):
    old_routine, routine = (case_rows.check("normal", uploader_label="murmur") for _ in range(2))
    old_routine.cases.update(due_at=F("due_at") - timedelta(days=8))
    flagged, urgent = case_rows.check("murmur"), case_rows.check("murmur", **risk)
    assert waiting() == [urgent, old_routine, flagged, routine]
    assert waiting(urgency=Urgency.URGENT) == [urgent]
    assert waiting(overdue=True) == [old_routine]
    counts = listing.counts()
    assert (counts.waiting, counts.urgent, counts.overdue) == (4, 1, 1)
    assert counts.kinds["flagged"] == counts.kinds["uploader_disagrees"] == 2


def test_the_learning_order_puts_doubt_first_and_needs_consent():
    sure, unsure, withdrawn = (
        case_rows.check("murmur", result={"sure": p}) for p in (0.99, 0.5, 0.4)
    )
    for heart_check in (sure, unsure, withdrawn):
        give_consent(heart_check=heart_check, purpose="training", wording="Yes.")
    withdraw_consent(heart_check=withdrawn, purpose="training")
    assert waiting(order="learning") == [unsure, sure]


def test_cases_are_filtered_by_age_and_device():
    child = case_rows.check("murmur", "murmur", age_group="child", device="phone")
    adult = case_rows.check("murmur", age_group="adult", device="stethoscope")
    assert waiting(device="phone") == [child]
    assert waiting(age_group="adult") == [adult]


def test_erasing_the_unheard_site_settles_the_case_and_the_last_removes_it(
    readers, django_capture_on_commit_callbacks
):
    heart_check = case_rows.check("murmur", "normal", original="gone")
    first, second = heart_check.recordings.order_by("created_at")
    case_rows.read(heart_check.cases.get(), readers[0], "murmur")
    assert waiting() == [heart_check]
    with django_capture_on_commit_callbacks(execute=True):
        erase_recording(recording=second)
    assert waiting() == []
    with django_capture_on_commit_callbacks(execute=True):
        erase_recording(recording=first)
    assert not Case.objects.exists()
