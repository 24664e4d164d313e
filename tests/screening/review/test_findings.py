"""Several findings at a site, and what reaches the person, their doctor and the training set."""

import pytest

from screening.curation.transfer.export_entries import public_entries
from screening.recordings.hooks import clinician_answer_to
from screening.review.models import Label
from screening.review.requests import review_of
from tests.screening.review import case_rows

IRREGULAR = "irregular_rhythm"


def test_findings_details_and_name_reach_the_answer_and_old_clients_get_one(review_api, flagged):
    review_api.client.post("/review/answers/", {"name": "Dr Example"})
    (label,) = case_rows.labels_for(flagged, [IRREGULAR, "murmur"])
    label |= {"timing": "diastolic", "grade": 2, "cause": "mitral_stenosis"}
    shown = review_api("post", "answer", flagged.pk, labels=[label], turn=flagged.turn).json()
    (kept,) = shown["recordings"][0]["labels"]
    assert (kept["finding"], kept["findings"]) == ("murmur", ["murmur", IRREGULAR])
    assert case_rows.confirmed(flagged) == ["murmur"]
    assert shown["own_reading"]["step"] == "soon"

    answer = clinician_answer_to(flagged.heart_check)
    (site,) = answer.sites
    assert (site.text, answer.reader_name) == ("Murmur + Irregular rhythm", "Dr Example")
    assert (site.timing, site.grade, site.cause) == ("Diastolic", 2, "Mitral stenosis")
    assert "a murmur" in answer.heard and "an uneven rhythm" in answer.heard


def test_an_irregular_rhythm_is_never_told_learnt_or_exported_as_normal(flagged, clinician):
    case_rows.read(flagged, clinician, [IRREGULAR])
    (told,) = review_of(flagged.heart_check)["answer"]["findings"]
    assert (told["finding"], told["text"]) == ("extrasystole", "Irregular rhythm")
    (entry,) = public_entries(flagged.heart_check.recordings.all())
    assert (entry.label, entry.extra["findings"]) == ("abnormal", IRREGULAR)


@pytest.mark.parametrize(
    ("second", "confirmed"), [(["murmur", IRREGULAR], ["murmur"]), ([IRREGULAR], [])]
)
def test_readers_vote_on_the_main_finding(settings, flagged, readers, second, confirmed):
    settings.REVIEW_READERS = 2
    case_rows.read(flagged, readers[0], "murmur")
    case_rows.read(flagged, readers[1], second)
    assert case_rows.confirmed(flagged) == confirmed
    assert IRREGULAR in clinician_answer_to(flagged.heart_check).sites[0].findings


def test_an_irregular_rhythm_is_no_vote_for_extrasystole(settings, flagged, readers):
    settings.REVIEW_READERS = 2
    case_rows.read(flagged, readers[0], "extrasystole")
    case_rows.read(flagged, readers[1], [IRREGULAR])
    assert (case_rows.confirmed(flagged), flagged.stage) == ([], "third")


@pytest.mark.parametrize(
    "fields",
    [{}, {"findings": ["normal", "murmur"]}, {"finding": "normal", "findings": ["murmur"]}],
)
def test_findings_that_are_missing_or_contradict_are_refused(review_api, flagged, fields):
    label = {"recording_id": flagged.heart_check.recordings.get().pk} | fields
    response = review_api("post", "answer", flagged.pk, labels=[label], turn=flagged.turn)
    assert response.status_code == 400 and not Label.objects.exists()
