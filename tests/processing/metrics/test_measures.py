from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binomtest
from sklearn.metrics import roc_auc_score

from processing.datasets.entry import Entry, StateSpan
from processing.evaluation.sounds import count_hits, reference_rate_bpm
from processing.metrics.auroc import auroc
from processing.metrics.bootstrap import resample_people
from processing.metrics.classification import calibration_error, macro_recall
from processing.results import HeartSound

BEAT = [(0.0, 0.1, 1), (0.1, 0.3, 2), (0.3, 0.4, 3), (0.4, 0.75, 4), (0.75, 0.85, 1)]
ENTRY = Entry(Path(), "", "", "", "normal", 0, states=tuple(StateSpan(*span) for span in BEAT))


def test_a_sound_hits_once_within_60_ms_and_only_in_annotated_time():
    found = [("S1", 0.1), ("S1", 0.06), ("S1", 0.35), ("S2", 0.42), ("S2", 2.0)]
    assert count_hits(ENTRY, [HeartSound(kind, at_s, at_s) for kind, at_s in found]) == (1, 4, 3)


def test_the_reference_rate_comes_from_s1_onsets():
    assert reference_rate_bpm(ENTRY) == 80


def test_auroc_agrees_with_scikit_learn_on_tied_scores():
    rng = np.random.default_rng(0)
    truth = rng.random(200) < 0.3
    scores = rng.integers(4, size=200) + truth
    assert auroc(truth, scores) == pytest.approx(roc_auc_score(truth, scores))


def test_calibration_error_and_macro_recall_match_worked_values():
    truth, probabilities = np.array([True, False, False, True]), np.array([0.25, 0.25, 0.05, 1])
    assert calibration_error(truth, probabilities) == pytest.approx((2 * 0.25 + 0.05) / 4)
    assert macro_recall(np.array(list("aaab")), np.array(list("aaaa"))) == 0.5


def test_more_recordings_of_the_same_people_do_not_narrow_an_interval():
    values, people = np.random.default_rng(0).random(30), np.arange(30).astype(str)
    once = resample_people(lambda rows: values[rows].mean(), people)
    often = resample_people(lambda rows: values.repeat(9)[rows].mean(), people.repeat(9))
    assert once.low < once.value < once.high
    assert (often.low, often.high) == pytest.approx((once.low, once.high))


@pytest.mark.parametrize("right", [True, False])
def test_an_interval_does_not_collapse_when_every_answer_is_the_same(right):
    values, people = np.full(60, right), np.arange(20).astype(str).repeat(3)
    found = resample_people(lambda rows: values[rows].mean(), people)
    exact = binomtest(20 * right, 20).proportion_ci()
    assert (found.low, found.high) == pytest.approx((exact.low, exact.high))
