import io

import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from processing.inference.model import MURMUR, ModelError, load_model, save_model, starter_model
from processing.inference.rows import Rows, reference_rows, starter_rows
from processing.inference.starter_people import network_people
from processing.npz import STARTER_DIR, read_arrays, write_arrays
from processing.training.forest import as_forest, out_of_fold_probabilities, train_model

ROWS = starter_rows()[::12]


def test_plain_arrays_predict_what_scikit_learn_does():
    labels = (ROWS.findings == "murmur") + 4 * (ROWS.findings == "artifact")
    fitted = RandomForestClassifier(10, random_state=0).fit(ROWS.features, labels)
    unseen = reference_rows().features
    votes = as_forest(fitted).predict(unseen)
    assert votes[:, [0, 1, 4]] == pytest.approx(fitted.predict_proba(unseen), abs=1e-6)


def test_contributions_add_up_to_the_vote():
    forest, row = starter_model().forest, reference_rows().features[0]
    total = forest.votes[forest.roots, MURMUR].mean() + forest.contributions(row, MURMUR).sum()
    assert total == pytest.approx(forest.predict(row)[0, MURMUR], abs=1e-5)


def test_a_seed_gives_one_model_and_saving_keeps_it(tmp_path):
    first, second = (train_model(ROWS, name="trial", seed=3) for _ in range(2))
    save_model(first, tmp_path / "model.npz")
    loaded = load_model(tmp_path / "model.npz")
    assert (loaded.name, loaded.murmur_threshold) == ("trial", second.murmur_threshold)
    assert np.array_equal(loaded.probabilities(ROWS.features), second.probabilities(ROWS.features))


def test_out_of_fold_votes_cannot_recall_a_person():
    once = ROWS[:150]
    findings = np.random.default_rng(0).choice(["normal", "murmur"], len(once))
    once = Rows(once.features, findings, once.names, once.sources, once.names, once.weights)
    thrice = Rows.join(once, once, once)
    guesses = out_of_fold_probabilities(thrice, seed=0)[:, MURMUR] > 0.5
    assert np.mean(guesses == (thrice.findings == "murmur")) < 0.68


def test_training_without_murmurs_says_so():
    with pytest.raises(ValueError, match="both normal recordings and murmurs"):
        train_model(ROWS[ROWS.findings != "murmur"], name="trial", seed=0)


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_is_refused(seed):
    rng = np.random.default_rng(seed)
    data = bytearray((STARTER_DIR / "model.npz").read_bytes())
    place = int(rng.integers(len(data) * 0.9))
    data[place:] = b"" if seed % 2 else rng.bytes(200) + data[place + 200 :]
    with pytest.raises(ModelError):
        load_model(io.BytesIO(data))


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("feature_version", lambda old: old + 1, "features of version"),
        ("children", lambda old: old * 0, "whole forest"),
        ("columns", lambda old: old + 500, "whole forest"),
        ("murmur_threshold", lambda old: np.nan, "not a number"),
    ],
)
def test_an_unfit_model_is_refused(tmp_path, name, change, message):
    arrays = dict(read_arrays(STARTER_DIR / "model.npz"))
    write_arrays(tmp_path / "model.npz", {**arrays, name: change(arrays[name])})
    with pytest.raises(ModelError, match=message):
        load_model(tmp_path / "model.npz")


def test_no_part_of_the_starter_heard_a_reference_person():
    assert not set(reference_rows().people) & (set(starter_rows().people) | network_people())
    assert "yaseen" not in starter_rows().sources


def test_the_starter_is_under_15_mb():
    assert sum(path.stat().st_size for path in STARTER_DIR.iterdir()) < 15e6
