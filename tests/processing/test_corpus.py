"""The shipped model on real recordings of people whom it never heard."""

import numpy as np
import pytest

from processing.datasets import read_dataset
from processing.evaluation.cases import Case, Cases
from processing.evaluation.report import report
from processing.evaluation.trials import Trials
from processing.inference.rows import reference_rows
from processing.metrics.published_metrics import starter_figures
from processing.pipeline import screen_file

# Just under the shipped model's figures, so that a retrained one may not be worse.
FLOORS = {
    "circor.auroc": 0.945,
    "circor.sensitivity": 0.78,
    "circor.specificity": 0.93,
    "circor.sounds_f1": 0.96,
    "circor.good_answered": 0.96,
    "physionet.good_answered": 0.94,
    "physionet.sounds_f1": 0.96,
    "physionet.rate": 0.98,
    "nonheart.refused": 0.95,
}


@pytest.fixture(scope="module")
def held_out(shared):
    entries = read_dataset(shared / "corpus").entries
    chosen = [entry for entry in entries if entry.fold == 0 and entry.source != "yaseen"]
    return Cases(Case(entry, screen_file(entry.path)) for entry in chosen)


def test_the_shipped_model_has_not_regressed(held_out):
    sections = report(Trials(held_out, Cases(), Cases()))
    measured = {line.key: line.figure.value for lines in sections.values() for line in lines}
    for key, floor in FLOORS.items():
        assert measured[key] >= floor, key
        assert measured[key] == pytest.approx(starter_figures()[key].value, abs=0.02), key

    features = {case.entry.name: case.result.features for case in held_out}
    shipped = reference_rows()
    same = np.isclose([features[name] for name in shipped.names], shipped.features, atol=0.05)
    assert same.all(axis=1).mean() > 0.95, "The features changed: retrain the starter."


@pytest.mark.parametrize("diagnosis", ["AS", "MR"])
def test_a_loud_murmur_in_a_very_clean_recording_is_flagged(shared, diagnosis):
    """These look much like a looped noise, and a network that learns many noises refuses them."""
    entries = read_dataset(shared / "corpus").entries
    clips = [e.path for e in entries if e.source == "yaseen" and e.diagnosis == diagnosis][::5]
    assert np.mean([screen_file(path).outcome == "flagged" for path in clips]) >= 0.9


@pytest.mark.parametrize(
    ("folder", "outcome", "rate_bpm"), [("murmur", "flagged", 94), ("normal", "clear", 60)]
)
def test_every_form_of_one_sound_gives_one_answer(shared, folder, outcome, rate_bpm):
    paths = list((shared / "formats" / "same-sound" / folder).iterdir())
    assert len(paths) == 21
    for path in paths:
        result = screen_file(path)
        assert result.outcome == outcome, path.name
        assert result.heart_rate_bpm == pytest.approx(rate_bpm, abs=3), path.name


def test_files_with_no_heart_in_them_are_unusable(shared):
    outcomes = {screen_file(path).outcome for path in (shared / "formats" / "devices").iterdir()}
    assert outcomes == {"unusable"}


def test_speech_is_refused_as_talking(shared):
    entries = read_dataset(shared / "corpus").entries
    speech = [entry.path for entry in entries if "speech" in entry.name and entry.fold == 0]
    assert {screen_file(path).cause for path in speech} == {"background_noise"}
