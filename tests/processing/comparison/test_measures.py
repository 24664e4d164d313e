import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from processing.comparison.scoring import Predictions, figures_of
from processing.metrics import pascal
from processing.metrics.auroc import weighted_auroc
from processing.results import HeartSound

SET_A = ["normal", "artifact", "extra_sound", "murmur"]


def answers_from(confusion, copies=1):
    """Each person is recorded `copies` times, always with the same answer."""
    cells = np.repeat(np.arange(np.size(confusion)), np.ravel(confusion))
    truth, answer = np.divmod(np.repeat(cells, copies), len(confusion))
    return Predictions(
        truth, answer, answer / 3, np.repeat(np.arange(len(cells)), copies).astype(str)
    )


def test_the_worked_values_of_the_challenge_come_out():
    assert pascal.challenge_f_score(1.0, 1.0) == pytest.approx(0.4475, abs=5e-5)
    assert pascal.challenge_f_score(0.65, 0.59) == pytest.approx(0.28, abs=0.005)
    assert pascal.f_score(1.0, 1.0) == pytest.approx(1)
    assert pascal.discriminant_power(0.36, 0.90) == pytest.approx(0.39, abs=0.005)
    assert np.isnan(pascal.discriminant_power(1.0, 0.9))


def test_every_figure_of_a_four_class_confusion_matrix():
    confusion = [[6, 1, 1, 2], [1, 8, 0, 1], [2, 0, 1, 2], [1, 1, 0, 8]]
    figures = figures_of(answers_from(confusion), SET_A)
    precision, recall = 11 / 15, 11 / 15
    expected = {
        "accuracy": 23 / 35,
        "sensitivity": 11 / 15,
        "specificity": 7 / 10,
        "macro_recall": (0.6 + 0.8 + 0.2 + 0.8) / 4,
        "total_precision": 6 / 10 + 8 / 10 + 1 / 2 + 8 / 13,
        "youden_index": 8 / 10 - 2 / 25,
        "challenge_f_score": 0.81 * precision * recall / (0.81 * precision + recall),
    }
    assert {name: figures[name].value for name in expected} == pytest.approx(expected)
    assert (figures["sensitivity"].count, figures["specificity"].count) == (15, 10)


def test_without_artifacts_youdens_index_is_of_the_heart_problems_together():
    answers = answers_from([[9, 1, 0], [2, 0, 2], [1, 0, 5]])
    figures = figures_of(answers, ["normal", "extrasystole", "murmur"])
    assert figures["youden_index"].value == pytest.approx(0.7 + 0.9 - 1)


def test_auroc_is_scikit_learns_with_ties_and_weights():
    random = np.random.default_rng(0)
    positive = random.random(200) < 0.3
    scores, weights = random.integers(5, size=200) + positive, random.integers(3, size=(4, 200))
    expected = [roc_auc_score(positive, scores, sample_weight=row) for row in weights]
    assert weighted_auroc(scores, positive, ~positive, weights) == pytest.approx(expected)


@pytest.mark.parametrize("copies", [1, 5])
def test_an_interval_is_binomial_in_people_however_often_each_is_recorded(copies):
    answers = answers_from([[80, 20], [20, 80]], copies)
    found = figures_of(answers, ["normal", "abnormal"])["accuracy"]
    margin = 1.96 * np.sqrt(0.8 * 0.2 / 200)
    assert (found.low, found.high) == pytest.approx((0.8 - margin, 0.8 + margin), abs=0.012)


def test_segmentation_error_measures_to_the_nearest_sound_of_the_same_kind():
    reference = [HeartSound("S1", 1.0, 1.0), HeartSound("S2", 1.3, 1.3)]
    found = [HeartSound("S1", 0.97, 1.07), HeartSound("S1", 1.3, 1.3), HeartSound("S2", 1.3, 1.5)]
    assert pascal.segmentation_error_s(found, reference, 5) == pytest.approx((0.02 + 0.1) / 2)
    assert pascal.segmentation_error_s([], reference, 5) == 5
