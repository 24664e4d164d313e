"""The training and evaluation commands, run whole on a few simulated people."""

import csv
import gzip
import json
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from processing.evaluation import __main__ as evaluation
from processing.evaluation import publishing
from processing.inference.model import load_model
from processing.inference.rows import load_rows
from processing.metrics import bootstrap
from processing.npz import read_arrays
from processing.simulation import noises, simulate
from processing.training import __main__ as training
from processing.training import forest, murmur_scales
from processing.training.data import batches, simulated_rows
from processing.training.data.rhythms import read_rhythms

pytest.importorskip("torch")
from processing.training.networks import fitting, optimiser, schedule

PEOPLE = (
    ("circor", "murmur"),
    ("circor", "normal"),
    ("physionet-a", "normal"),
    ("nonheart", "artifact"),
)
SMALL = {
    schedule: {
        "SIMULATED_HEARTS": 3,
        "SIMULATED_NOISES": 3,
        "SIMULATED_BEAT_RECORDINGS": 4,
        "TEACHERS": (30, 1, 1),
        "SHIPPED": (30, 1, 2),
    },
    simulated_rows: {
        "CROPS_A_FOLD": {"child": 1, "recorded noise": 1},
        "HEARTS_A_FINDING": 1,
        "VARIED_HEARTS": 2,
        "NOISES_A_FOLD": 2,
    },
    batches: {"RECIPE": dict.fromkeys(batches.RECIPE, 1)},
    fitting: {"BATCHES_A_BLOCK": 1},
    forest: {"TREES": 5, "TREES_A_FOLD": 3},
    murmur_scales: {"SIMULATED_A_TIMING": 2},
    bootstrap: {"RESAMPLES": 10, "DRAWS_AT_ONCE": 10},
}


@pytest.fixture(scope="module", autouse=True)
def small():
    with pytest.MonkeyPatch.context() as patch:
        for module, settings in SMALL.items():
            for name, value in settings.items():
                patch.setattr(module, name, value)
        yield


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("data"), np.random.default_rng(0)
    manifest = [("file", "source", "subject", "label", "fold", "murmur_timing", "murmur_grade")]
    states = [("file", "start_s", "end_s", "state")]
    for number, (fold, (source, label)) in enumerate((f, p) for f in range(5) for p in PEOPLE):
        name, timing = f"{number}.wav", "holosystolic" if label == "murmur" else None
        heart = simulate(duration_s=7, murmur=timing, seed=number)
        samples = noises.taps(rng, 7) / 20 if label == "artifact" else heart.sound.samples
        soundfile.write(folder / name, samples, 2000)
        grade = ("I/VI", "II/VI", "III/VI")[fold % 3] if timing else ""
        manifest.append((name, source, f"test-{number}", label, fold, timing or "", grade))
        for sound, following in pairwise(heart.sounds if label != "artifact" else []):
            state = 1 if sound.kind == "S1" else 3
            states.append((name, sound.start_s, sound.end_s, state))
            states.append((name, sound.end_s, following.start_s, state + 1))
    with (folder / "manifest.csv").open("w", newline="") as file:
        csv.writer(file).writerows(manifest)
    with gzip.open(folder / "states.csv.gz", "wt", newline="") as file:
        csv.writer(file).writerows(states)
    return folder


@pytest.fixture(scope="module")
def rhythms(tmp_path_factory):
    """Fold 0's intervals are over a second, and the others' under."""
    path, rng = tmp_path_factory.mktemp("rhythms") / "beats.csv.gz", np.random.default_rng(0)
    with gzip.open(path, "wt", newline="") as file:
        file.write("record,at_s,beat,rhythm,fold\n")
        for fold, least_s in ((0, 1.1), (1, 0.4)):
            for at_s in np.cumsum(rng.uniform(least_s, least_s + 0.5, 60)):
                file.write(f"record-{fold},{at_s:.3f},,fibrillation,{fold}\n")
    return path


def run(command, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.argv", ["command", *map(str, arguments)])
        command.main()


def train(data, rhythms, folder):
    places = ("--out", folder / "starter", "--networks", folder / "networks")
    run(training, data, "--rhythms", rhythms, "--steps", 4, *places)
    return folder / "starter"


@pytest.fixture(scope="module")
def starter(data, rhythms, tmp_path_factory):
    return train(data, rhythms, tmp_path_factory.mktemp("trained"))


def test_training_writes_a_model_that_judges_and_keeps_fold_0_apart(starter):
    model, reference = load_model(starter / "model.npz"), load_rows(starter / "reference-rows.npz")
    assert model.probabilities(reference.features).sum(axis=1) == pytest.approx(1)
    taught = set(load_rows(starter / "training-rows.npz").people)
    taught |= set(read_arrays(starter / "network-people.npz")["people"])
    assert len(reference) == len(PEOPLE)
    assert not taught & set(reference.people)


def test_a_stopped_run_resumes_to_the_same_starter(starter, data, rhythms, tmp_path, monkeypatch):
    step, taken = optimiser.Optimiser.step, []

    def step_or_stop(self, loss):
        taken.append(self.done)
        if len(taken) == 4:
            raise KeyboardInterrupt
        step(self, loss)

    monkeypatch.setattr(optimiser.Optimiser, "step", step_or_stop)
    with pytest.raises(KeyboardInterrupt):
        train(data, rhythms, tmp_path)
    again = train(data, rhythms, tmp_path)
    assert taken[:6] == [0, 1, 2, 3, 2, 3]
    for path in starter.iterdir():
        np.testing.assert_equal(read_arrays(again / path.name), read_arrays(path), path.name)


def test_no_rhythm_of_fold_0_is_trained_on(rhythms):
    assert 0.39 < read_rhythms(rhythms).min() < read_rhythms(rhythms).max() < 1


def test_publishing_rewrites_only_the_tables_of_the_card(data, tmp_path, monkeypatch):
    monkeypatch.setattr(publishing, "STARTER_DIR", tmp_path)
    card = tmp_path / "card.md"
    card.write_text("Before\n<!-- figures -->\nstale\n<!-- end of figures -->\nAfter\n")
    run(evaluation, data, "--publish", card)

    text, figures = card.read_text(), json.loads((tmp_path / "figures.json").read_text())
    assert text.startswith("Before") and text.endswith("After\n") and "stale" not in text
    assert "| circor: AUROC | 1.000 |" in text
    assert (figures["circor.auroc"]["count"], figures["nonheart.refused"]["value"]) == (10, 1)
    assert all(figure["development"] is True for figure in figures.values())
    assert (tmp_path / "images" / "murmur-roc.png").stat().st_size > 1000
