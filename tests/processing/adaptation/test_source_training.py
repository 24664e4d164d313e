import io
from dataclasses import replace

import numpy as np
import pytest

from processing.adaptation.accuracy import measure_accuracy
from processing.adaptation.model import SURE, SourceModel, load_source_model, save_source_model
from processing.adaptation.rule import Ground, Rates, decide, has_murmur, labels_are_doubtful
from processing.adaptation.training import stratified_folds, train_source_model
from processing.inference.model import ModelError, murmur_share, save_model, starter_model
from processing.inference.rows import reference_rows
from processing.pipeline import screen_sound
from processing.simulation import simulate
from tests.support.clinic_rows import clinic_rows, flipped

STARTER = starter_model()


@pytest.fixture(autouse=True)
def few_trees(monkeypatch):
    monkeypatch.setattr("processing.adaptation.training.TREES_A_PAIR", 8)


def train(rows, min_specificity=0.85):
    return train_source_model(rows, STARTER, name="own", seed=0, min_specificity=min_specificity)


def ground(rows, candidate, live=None, floor=0.85):
    first = STARTER.flags(rows.features)
    live = first if live is None else live
    return decide(rows, live=live, candidate=candidate, starter=first, min_specificity=floor).ground


def constant(log_odds, learns_abnormal=False):
    settings = {"own_forest": None, "threshold": 0.5, "learns_abnormal": learns_abnormal}
    return SourceModel.on(STARTER, name="own", weights=np.array([0, 0, log_odds]), **settings)


def test_a_source_learns_what_the_starter_misses_and_the_model_survives_saving():
    rows, others = clinic_rows(), clinic_rows(loud=20, quiet=20, healthy=40, seed=1)
    trained = train(rows)
    assert ground(rows, trained.flagged) == Ground.GAIN
    save_source_model(trained.model, file := io.BytesIO())
    verdicts = load_source_model(io.BytesIO(file.getvalue())).judge(others.features)
    rates = Rates.of(others, verdicts.flagged)
    assert min(rates.sensitivity, rates.specificity) > 0.85
    assert np.array_equal(verdicts.flagged, (verdicts.margins >= 0) & ~verdicts.refused)
    assert np.allclose(verdicts.probabilities, trained.model.probabilities(others.features))
    assert np.allclose(verdicts.probabilities.sum(axis=1), 1)


def test_knowing_a_person_again_earns_nothing_in_the_test():
    rows = clinic_rows(loud=0, quiet=0, healthy=20)
    random = np.random.default_rng(0)
    rows = rows[np.repeat(np.arange(40), 4)]
    labels = np.repeat(random.permutation(["murmur", "normal"] * 20), 4)
    by_person = replace(rows, findings=labels, people=np.arange(160) // 4)
    leaking = replace(by_person, people=np.arange(160))
    honest, leaked = (Rates.of(each, train(each).flagged) for each in (by_person, leaking))
    assert honest.sensitivity + honest.specificity < 1.3
    assert leaked.sensitivity + leaked.specificity > 1.6


def test_the_share_of_disease_does_not_move_the_answers():
    rows = clinic_rows()
    mostly_ill = replace(rows, weights=np.where(has_murmur(rows), 16, 1))
    before, after = (train(x).model.probabilities(rows.features) for x in (rows, mostly_ill))
    assert np.allclose(before, after, atol=1e-6)


def test_a_higher_floor_raises_the_threshold():
    rows = reference_rows()[::3]
    rows = rows[np.isin(rows.findings, ["murmur", "normal"])]
    lax, strict = (Rates.of(rows, train(rows, floor).flagged) for floor in (0.5, 0.97))
    assert strict.specificity > max(lax.specificity, 0.95)


def test_every_fold_gets_its_share_of_a_few_healthy_people():
    rows = clinic_rows(healthy=6)
    folds = stratified_folds(rows, np.random.default_rng(0))
    assert len(set(folds[~has_murmur(rows)])) == 6
    assert len(set(zip(rows.people, folds, strict=True))) == len(set(rows.people))


def test_a_murmur_that_the_starter_is_sure_of_is_never_cleared():
    features = reference_rows().features
    shared = STARTER.judge(features)
    sure = shared.flagged & (murmur_share(shared.probabilities) > SURE)
    assert 0 < sure.sum() < shared.flagged.sum()
    assert np.array_equal(constant(-20).flags(features), sure)


def test_what_the_starter_refuses_stays_refused():
    features = reference_rows().features
    assert STARTER.refuses(features).any()
    assert np.array_equal(constant(20).refuses(features), STARTER.refuses(features))


@pytest.mark.parametrize(
    ("murmur", "learns_abnormal", "is_unusual"),
    [(None, True, True), ("holosystolic", True, False), (None, False, False)],
)
def test_a_learnt_diagnosis_with_no_murmur_is_an_unusual_sound(murmur, learns_abnormal, is_unusual):
    result = screen_sound(simulate(duration_s=6, murmur=murmur).sound, constant(5, learns_abnormal))
    assert (result.outcome, result.unusual_sound) == ("flagged", is_unusual)
    assert (result.murmur is None) == is_unusual


def test_a_shared_models_file_is_not_taken_for_a_sources():
    save_model(STARTER, file := io.BytesIO())
    with pytest.raises(ModelError):
        load_source_model(io.BytesIO(file.getvalue()))


@pytest.mark.parametrize("learns_abnormal", [False, True])
def test_reversed_labels_are_doubted(learns_abnormal):
    rows = clinic_rows()
    shares = murmur_share(STARTER.probabilities(rows.features))
    assert labels_are_doubtful(flipped(rows), shares, learns_abnormal=learns_abnormal)
    assert not labels_are_doubtful(rows, shares, learns_abnormal=learns_abnormal)


def test_a_large_gain_may_cost_specificity_down_to_the_floor():
    rows = clinic_rows()
    flagged = has_murmur(rows)
    flagged[-2:] = True
    assert ground(rows, flagged, floor=0.85) == Ground.GAIN
    assert ground(rows, flagged, floor=0.95) == Ground.UNDER_FLOOR


def test_a_gain_in_one_person_could_be_chance():
    rows = clinic_rows()
    live = has_murmur(rows) & (rows.people != "15")
    assert ground(rows, has_murmur(rows), live) == Ground.UNSURE
    assert ground(rows, live, live) == Ground.NO_GAIN


def test_beating_a_poor_live_model_is_not_enough_when_far_behind_the_starter():
    rows = clinic_rows(loud=20, quiet=0)
    nothing, most = np.zeros(len(rows), dtype=bool), np.arange(len(rows)) < 32
    assert ground(rows, most, nothing) == Ground.BEHIND_STARTER
    assert ground(rows, STARTER.flags(rows.features), nothing) == Ground.GAIN


def test_accuracy_is_quoted_only_with_ten_people_of_each_kind():
    few, enough = clinic_rows(healthy=9), clinic_rows(healthy=10)
    assert measure_accuracy(few, has_murmur(few)) is None
    found = measure_accuracy(enough, np.arange(len(enough)) < 30)["sensitivity"]
    assert found["low"] < found["value"] == 0.75 < found["high"]
