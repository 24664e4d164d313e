"""What confirms a label, and what reopens it."""

from datetime import timedelta

import pytest
from django.db.models import F

from screening.core.refusal import Refusal
from screening.review.labels import readings
from screening.review.labels.imported_labels import add_published_label, relabel
from screening.review.models import Label, Reading
from screening.review.queue import leases
from tests.screening.review import case_rows


@pytest.mark.parametrize(
    ("needed", "findings", "stage", "confirmed"),
    [
        (1, ["murmur"], "settled", ["murmur"]),
        (1, ["cannot_tell"], "settled", []),
        (1, ["murmur", "normal"], "third", []),
        (2, ["murmur"], "second", []),
        (2, ["murmur", "murmur"], "settled", ["murmur"]),
        (2, ["murmur", "normal"], "third", []),
        (2, ["murmur", "normal", "normal"], "settled", ["normal"]),
        (2, ["murmur", "cannot_tell", "murmur"], "settled", ["murmur"]),
        (2, ["murmur", "normal", "artifact"], "settled", []),
    ],
)
def test_a_majority_of_enough_readers_confirms(
    flagged, readers, settings, needed, findings, stage, confirmed
):
    settings.REVIEW_READERS = needed
    for reader, finding in zip(readers, findings, strict=False):
        case_rows.read(flagged, reader, finding)
    assert (flagged.stage, case_rows.confirmed(flagged)) == (stage, confirmed)
    assert flagged.is_waiting == (stage != "settled")
    if flagged.is_waiting:
        assert flagged.answer.step == "routine"


def test_one_clinician_cannot_be_both_readers(flagged, readers, settings):
    settings.REVIEW_READERS = 2
    case_rows.read(flagged, readers[0], "murmur")
    assert leases.take_next(reader=readers[0]) is None
    case_rows.read(flagged, readers[0], "murmur")
    assert (flagged.stage, case_rows.confirmed(flagged)) == ("second", [])
    assert leases.take_next(reader=readers[1]) == flagged


def test_a_later_change_adds_a_label_and_reopens_the_decision(flagged, readers, settings):
    settings.REVIEW_READERS = 2
    for reader, finding in [(0, "murmur"), (1, "murmur"), (0, "normal")]:
        case_rows.read(flagged, readers[reader], finding)
    assert (flagged.stage, case_rows.confirmed(flagged)) == ("third", [])
    assert flagged.answer.reader == readers[1]
    assert [label.finding for label in Label.objects.order_by("pk")] == ["murmur"] * 2 + ["normal"]
    assert [bool(leases.take_next(reader=each)) for each in readers[:3]] == [False, False, True]


def test_undo_keeps_the_label_but_takes_back_its_effect(flagged, readers):
    case_rows.read(flagged, readers[0], "normal")
    readings.undo(case=flagged, reader=readers[0])
    flagged.refresh_from_db()
    assert (flagged.is_waiting, flagged.leased_to, flagged.notify_at) == (True, readers[0], None)
    assert (case_rows.confirmed(flagged), Label.objects.count()) == ([], 1)


def test_undoing_a_change_restores_the_answer_before_it(flagged, readers):
    case_rows.read(flagged, readers[0], "murmur")
    case_rows.read(flagged, readers[0], "normal")
    readings.undo(case=flagged, reader=readers[0])
    assert case_rows.confirmed(flagged) == ["murmur"]


def test_only_ones_own_recent_answer_can_be_undone(flagged, readers):
    case_rows.read(flagged, readers[0], "murmur")
    with pytest.raises(Refusal, match="no recent answer"):
        readings.undo(case=flagged, reader=readers[1])
    Reading.objects.update(created_at=F("created_at") - timedelta(minutes=31))
    with pytest.raises(Refusal, match="no recent answer"):
        readings.undo(case=flagged, reader=readers[0])


def test_a_label_cannot_be_changed(flagged, readers):
    label = case_rows.read(flagged, readers[0], "murmur").labels.get()
    for change in (label.save, lambda: Label.objects.update(finding="normal")):
        with pytest.raises(TypeError, match="appended"):
            change()


def test_closed_accounts_still_count_as_separate_readers(flagged, readers, settings):
    settings.REVIEW_READERS = 2
    case_rows.read(flagged, readers[0], "murmur")
    case_rows.read(flagged, readers[1], "normal")
    for reader in readers[:2]:
        reader.delete()
    case_rows.read(flagged, readers[2], "murmur")
    assert case_rows.confirmed(flagged) == ["murmur"]


def test_a_clinician_outranks_a_published_label(readers):
    recording = case_rows.check("normal", origin="import").recordings.get()
    add_published_label(recording=recording, finding="abnormal")
    assert (recording.confirmed.finding, recording.confirmed.role) == ("abnormal", "published")
    reading = readings.label_directly(recording=recording, reader=readers[0], finding="normal")
    assert case_rows.confirmed(reading.case) == ["normal"]


def test_a_curator_who_overrules_a_clinician_sends_it_to_another(flagged, readers, curator):
    case_rows.read(flagged, readers[0], "normal")
    relabel(recording=flagged.heart_check.recordings.get(), finding="murmur", curator=curator)
    flagged.refresh_from_db()
    assert (case_rows.confirmed(flagged), flagged.stage) == (["murmur"], "second")
    assert flagged.answer is None
    case_rows.read(flagged, readers[1], "normal")
    assert (case_rows.confirmed(flagged), flagged.stage) == (["normal"], "settled")


def test_a_clinician_cannot_say_abnormal_or_label_another_check(flagged, readers):
    with pytest.raises(Refusal, match="not a label"):
        case_rows.read(flagged, readers[0], "abnormal")
    elsewhere = case_rows.labels_for(case_rows.check("murmur").cases.get(), "normal")
    with pytest.raises(Refusal, match="not part of this case"):
        readings.answer(case=flagged, reader=readers[0], labels=elsewhere)
