import random

import pytest
from sklearn.metrics import cohen_kappa_score

from screening.review.agreement import statistics
from screening.review.agreement.kappa import agreement_of
from screening.review.agreement.known_answers import add_known_answer
from screening.review.labels import readings
from screening.review.requests import request_review
from tests.screening.review import case_rows


@pytest.mark.parametrize("seed", range(5))
def test_kappa_is_that_of_scikit_learn(seed):
    rng = random.Random(seed)
    first = rng.choices("abcd", [5, 3, 1, 1], k=200)
    second = [each if rng.random() < seed / 5 else rng.choice("abe") for each in first]
    found = agreement_of(zip(first, second, strict=True))
    assert found.kappa == pytest.approx(cohen_kappa_score(first, second))
    assert found.low < found.kappa < found.high


def test_kappa_is_withheld_when_it_is_undefined():
    assert agreement_of([]).kappa is None
    assert (agreement_of([("a", "a")] * 3).kappa, agreement_of([("a", "a")]).share) == (None, 1)


def test_agreement_counts_first_opinions_and_finds_missed_murmurs(readers, curator, settings):
    settings.REVIEW_READERS, settings.REVIEW_SAMPLE_SHARE = 2, 1
    for model, first, second in [
        ("murmur", "murmur", "murmur"),
        ("murmur", "murmur", "normal"),
        ("normal", "normal", "normal"),
        ("normal", "murmur", "murmur"),
    ]:
        case = case_rows.check(model).cases.get()
        case_rows.read(case, readers[0], first)
        case_rows.read(case, readers[1], second)
    case_rows.read(case, readers[1], "normal")
    report = statistics.report(readers[0])
    assert (report.between_readers.count, report.between_readers.kappa) == (4, 0.5)
    assert (report.with_model.count, report.with_model.share) == (8, 5 / 8)
    assert (report.with_model_blind.count, report.confusion["murmur"]["normal"]) == (6, 2)
    assert (report.sampled, report.sampled_with_murmur) == (2, 1)
    assert [row.name for row in report.readers] == ["You", f"Reader {readers[1].pk}"]
    assert statistics.report(curator).readers[1].name == readers[1].email


def test_a_known_answer_cannot_be_mended_after_it_was_shown(clinician, curator, client_for):
    recording = case_rows.check("normal").recordings.get()
    added = client_for(curator).post(
        "/review/known-answers/", {"recording_id": recording.pk, "finding": "murmur"}
    )
    assert added.status_code == 302
    case = add_known_answer(recording=recording, finding="murmur", actor=curator).case
    case_rows.read(case, clinician, "normal")
    readings.undo(case=case, reader=clinician)
    case_rows.read(case, clinician, "murmur")
    score = client_for(clinician).get("/api/v1/review/agreement/").json()["known_answers"]
    assert (score["count"], score["share"]) == (1, 0)


def test_a_missed_murmur_still_counts_after_its_case_is_queued_again(clinician, settings):
    settings.REVIEW_SAMPLE_SHARE = 1
    missed, asked = (case_rows.check("normal") for _ in range(2))
    request_review(heart_check=asked)
    for heart_check in (missed, asked):
        case_rows.read(heart_check.cases.get(), clinician, "murmur")
    case_rows.analyse(missed.recordings.get(), "murmur", model="newer")
    report = statistics.report(clinician)
    assert (report.sampled, report.sampled_with_murmur) == (1, 1)
