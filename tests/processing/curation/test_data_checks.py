"""Fingerprints, doubts and drift, with no database."""

import numpy as np
import pytest

from processing.audio import Sound, decode
from processing.curation import drift, fingerprints, label_issues
from processing.curation.fingerprints import RATE_HZ, fingerprint, nearest_copies
from processing.curation.starter import starter_people, starter_recordings
from processing.inference.rows import reference_rows, starter_rows
from processing.simulation import simulate


def print_of(path):
    return fingerprint(decode(path, RATE_HZ))


def test_every_form_of_a_sound_matches_it_and_not_another(shared):
    folders = [shared / "formats/same-sound" / name for name in ("murmur", "normal")]
    references = [print_of(folder / "reference.wav") for folder in folders]
    for place, folder in enumerate(folders):
        forms = [print_of(path) for path in sorted(folder.iterdir())]
        assert nearest_copies(forms, references).tolist() == [place] * 21


def test_an_official_download_is_recognised_as_the_starters_recording(shared):
    known = starter_recordings()
    paths = sorted((shared / "layouts/circor/training_data").glob("49989_*.wav"))
    found = nearest_copies([print_of(path) for path in paths], known.fingerprints)
    assert len(paths) > 1
    assert [known.names[place] for place in found] == [f"circor/{x.stem}.flac" for x in paths]


def test_the_shipped_fingerprints_cover_the_starters_real_rows_on_the_right_side():
    known = starter_recordings()
    is_reference = dict(zip(known.names, known.is_reference, strict=True))
    for rows, side in ((starter_rows(), False), (reference_rows(), True)):
        real = rows[~rows.simulated]
        assert {is_reference[name] for name in real.names} == {side}
        assert {starter_people()[person] for person in real.people} == {side}


def test_a_quieter_delayed_copy_matches_but_a_like_heart_and_silence_do_not(monkeypatch):
    monkeypatch.setattr(fingerprints, "ROWS_AT_ONCE", 2)
    first, second = (simulate(seed=seed).sound.samples for seed in (1, 2))
    copy = np.concatenate([np.zeros(200, np.float32), -0.1 * first])
    sounds = [first * 0, second, first, first * 0, copy, first[:0]]
    prints = [fingerprint(Sound(samples, RATE_HZ)) for samples in sounds]
    assert nearest_copies(prints, prints, before=np.arange(6)).tolist() == [-1, -1, -1, -1, 2, -1]


def test_only_a_confident_contradiction_doubts_a_label():
    normal, murmur, unsure = [0.95, 0.05, 0, 0, 0], [0.02, 0.98, 0, 0, 0], [0.6, 0.4, 0, 0, 0]
    labels = np.array(["normal", "normal", "murmur", "murmur", "extrasystole"])
    found = label_issues.likely_wrong(np.array([normal, murmur, unsure, normal, normal]), labels)
    assert found.tolist() == [False, True, False, True, False]


def test_a_row_that_shares_no_leaf_with_its_class_is_the_only_outlier():
    leaves = np.random.default_rng(0).integers(3, size=(60, 40)) + 10 * np.arange(40)
    leaves[7] = 9 + 10 * np.arange(40)
    scores = label_issues.outlier_scores(leaves, np.full(60, "normal"))
    assert np.flatnonzero(label_issues.outliers(scores, np.full(60, "normal"))).tolist() == [7]


@pytest.mark.parametrize("count", [drift.FEWEST_ROWS, 2000])
def test_drift_names_the_column_that_moved_and_no_other(count):
    random = np.random.default_rng(0)
    earlier, recent = random.normal(size=(1000, 6)), random.normal(size=(count, 6))
    earlier[:, 5] = recent[:, 5] = 1
    recent[:, 2] += 1
    assert np.flatnonzero(drift.stability_indices(earlier, recent) > drift.SHIFTED).tolist() == [2]
