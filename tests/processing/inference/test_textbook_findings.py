"""The shipped model on simulated hearts of every timbre, with split sounds among them."""

import numpy as np
import pytest

from processing.inference import quality
from processing.inference.feature_columns import COLUMN
from processing.inference.model import starter_model
from processing.inference.rows import reference_rows
from processing.pipeline import screen_sound
from processing.simulation.varied_hearts import varied_heart
from processing.training.augmentation.findings import with_finding


def screened(kind, count=20):
    rng = np.random.default_rng(1)
    for _ in range(count):
        heart = varied_heart(rng, np.array([rng.uniform(0.7, 1.1)]), 8)
        example = with_finding(*heart, kind, rng)
        yield example, screen_sound(example.sound)


@pytest.mark.parametrize("kind", ["rumble", "early diastolic", "continuous"])
def test_a_murmur_in_diastole_is_flagged(kind):
    results = [result for _, result in screened(kind)]
    assert np.mean([result.outcome == "flagged" for result in results]) >= 0.9
    timings = [result.murmur.timing for result in results if result.murmur]
    assert timings.count("diastolic") >= 0.7 * len(timings)


@pytest.mark.parametrize("kind", ["third sound", "fourth sound"])
def test_a_gallop_is_an_extra_sound_and_no_murmur(kind):
    pairs = list(screened(kind))
    assert np.mean(["extra_sound" in result.concerns for _, result in pairs]) >= 0.7
    assert np.mean(["murmur" in result.concerns for _, result in pairs]) <= 0.1
    errors_s = [
        np.abs(np.array(example.extra_sounds_s) - at_s).min()
        for example, result in pairs
        for at_s in result.extra_sounds_s
    ]
    assert np.quantile(errors_s, 0.9) < 0.04


def test_split_sounds_and_a_trace_of_a_third_raise_no_concern():
    results = [result for _, result in screened("none", 40)]
    assert np.mean([bool(result.concerns) for result in results]) <= 0.05
    assert np.mean([result.outcome == "clear" for result in results]) >= 0.8


def test_a_systolic_murmur_is_given_its_timing():
    pairs = [(example, result) for example, result in screened("systolic", 30) if result.murmur]
    assert sum(example.timing == result.murmur.timing for example, result in pairs) >= 24


def test_an_adult_needs_more_evidence_in_a_clean_recording_unless_it_is_diastolic():
    model, rows = starter_model(), reference_rows().features.copy()
    usual, sounds_db = model.murmur_threshold, quality.sounds_db(rows)
    clean, ordinary = sounds_db > 14, (sounds_db > 6) & (sounds_db < 8)
    rows[:, COLUMN["portrait_diastolic_score"]] = -5
    thresholds = model.thresholds(rows, "adult")
    assert thresholds[ordinary].max() < usual < thresholds[clean].min()
    rows[:, COLUMN["portrait_diastolic_score"]] = 0
    assert model.thresholds(rows, "adult").max() < usual
    assert {*model.thresholds(rows, "child"), *model.thresholds(rows)} == {usual}
