import random

import pytest
from sklearn.metrics import cohen_kappa_score

from screening.review import agreement, readings
from screening.review.answers import request_review
from screening.review.kappa import agreement_of
from screening.review.known_answers import add_known_answer
from tests.review import made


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
        case = made.check(model).cases.get()
        made.read(case, readers[0], first)
        made.read(case, readers[1], second)
    made.read(case, readers[1], "normal")
    report = agreement.report(readers[0])
    assert (report.between_readers.count, report.between_readers.kappa) == (4, 0.5)
    assert (report.with_model.count, report.with_model.share) == (8, 5 / 8)
    assert (report.with_model_blind.count, report.confusion["murmur"]["normal"]) == (6, 2)
    assert (report.sampled, report.sampled_with_murmur) == (2, 1)
    assert [row.name for row in report.readers] == ["You", f"Reader {readers[1].pk}"]
    assert agreement.report(curator).readers[1].name == readers[1].email


def test_a_known_answer_cannot_be_mended_after_it_was_shown(clinician, curator, client_for):
    recording = made.check("normal").recordings.get()
    added = client_for(curator).post(
        "/review/known-answers/", {"recording_id": recording.pk, "finding": "murmur"}
    )
    assert added.status_code == 302
    case = add_known_answer(recording=recording, finding="murmur", actor=curator).case
    made.read(case, clinician, "normal")
    readings.undo(case=case, reader=clinician)
    made.read(case, clinician, "murmur")
    score = client_for(clinician).get("/api/v1/review/agreement/").json()["known_answers"]
    assert (score["count"], score["share"]) == (1, 0)


def test_a_missed_murmur_still_counts_after_its_case_is_queued_again(clinician, settings):
    settings.REVIEW_SAMPLE_SHARE = 1
    missed, asked = (made.check("normal") for _ in range(2))
    request_review(heart_check=asked)
    for heart_check in (missed, asked):
        made.read(heart_check.cases.get(), clinician, "murmur")
    made.analyse(missed.recordings.get(), "murmur", model="newer")
    report = agreement.report(clinician)
    assert (report.sampled, report.sampled_with_murmur) == (1, 1)
