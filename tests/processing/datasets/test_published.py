import csv
import shutil
from collections import Counter
from dataclasses import astuple

import numpy as np
import pytest

from processing.datasets import fold_of, read_dataset

FIELDS = ("source", "person", "label", "quality", "diagnosis", "site", "age_group")
FIELDS += ("murmur_timing", "murmur_grade")


@pytest.fixture(scope="module")
def corpus(shared):
    return read_dataset(shared / "corpus")


@pytest.fixture(scope="module")
def published(shared):
    return read_dataset(shared / "layouts")


def facts(entry):
    return tuple(getattr(entry, field) for field in FIELDS)


def test_the_corpus_is_read_whole_with_its_own_folds(shared, corpus):
    with (shared / "corpus" / "manifest.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert (corpus.layout, corpus.skipped, corpus.warnings) == ("manifest", [], [])
    assert len(corpus.entries) == 5347
    for entry, row in zip(corpus.entries, rows, strict=True):
        row["person"] = row["subject"]
        assert facts(entry) == tuple(row[field] for field in FIELDS)
        assert (entry.name, entry.fold) == (row["file"], int(row["fold"]))
        assert entry.credit and entry.licence
    assert sum(len(entry.states) for entry in corpus.entries) == 291_894
    assert sum(bool(entry.sounds) for entry in corpus.entries) == 21


def test_published_layouts_agree_with_the_corpus(corpus, published):
    assert published.layout == "physionet2016+circor+pascal"
    assert len(published.entries) == 27
    for entry in published.entries:
        twins = [twin for twin in corpus.entries if facts(twin) == facts(entry)]
        twin = next(
            twin for twin in twins if entry.path.stem.endswith(twin.path.stem.split("-")[0])
        )
        assert (entry.fold, entry.credit) == (fold_of(entry.person), twin.credit)
        spans = [[astuple(span) for span in each.states] for each in (entry, twin)]
        np.testing.assert_allclose(*spans, atol=0.0011)


def test_the_published_oddities_are_reported_and_cost_no_recording(published):
    assert [warning.file for warning in published.warnings] == [
        "circor/training_data/50782_MV_1.tsv"
    ]
    assert [skip.reason for skip in published.skipped] == [
        "set_b.csv lists it, but there is no such file."
    ] * 2


@pytest.mark.parametrize(
    "part",
    ["circor", "circor/training_data", "pascal/set_b", "physionet2016/training-e", "pascal"],
)
def test_one_folder_of_a_layout_reads_as_it_does_within_the_whole(shared, published, part):
    expected = [entry for entry in published.entries if entry.name.startswith(part)]
    found = read_dataset(shared / "layouts" / part).entries
    assert [(facts(e), e.states) for e in found] == [(facts(e), e.states) for e in expected]


def test_circor_reads_the_same_from_its_text_files_alone(shared, published, tmp_path):
    shutil.copytree(shared / "layouts/circor/training_data", tmp_path / "data")
    expected = [facts(entry) for entry in published.entries if entry.source == "circor"]
    assert [facts(entry) for entry in read_dataset(tmp_path).entries] == expected


def test_physionet_keeps_unannotated_records_and_leaves_out_its_validation_copies(clinic):
    folder = clinic(
        *("training-e/e00001.wav", "training-e/e00002.wav", "validation/e00001.wav"),
        files={
            "training-e/REFERENCE.csv": "e00001,-1\ne00002,0\ne00003,1\n",
            "training-e/REFERENCE-SQI.csv": "e00001,-1,0\n",
            "validation/REFERENCE.csv": "e00001,-1\n",
        },
    )
    dataset = read_dataset(folder)
    assert [(e.person, e.label, e.quality) for e in dataset.entries] == [
        ("physionet-e-e00001", "normal", "poor")
    ]
    assert [skip.file for skip in dataset.skipped] == [
        *("training-e/e00002.wav", "training-e/e00003.wav", "validation/e00001.wav")
    ]


def test_physionet_noise_is_left_unannotated(clinic):
    from scipy.io import savemat

    marks = [
        (1, "S2"),
        (201, "S1"),
        (401, "(N"),
        (501, "S2"),
        (601, "N)"),
        (801, "S2"),
        (1001, "S1"),
    ]
    within = "annotations/hand_corrected/training-a_StateAns/a0001_StateAns.mat"
    folder = clinic(
        "training-a/a0001.wav", files={"training-a/REFERENCE.csv": "a0001,1", within: ""}
    )
    savemat(folder / within, {"state_ans": np.array(marks, dtype=object)})
    (entry,) = read_dataset(folder).entries
    assert [astuple(span) for span in entry.states] == [(0.1, 0.2, 1), (0.4, 0.5, 3)]


def test_pascal_reads_from_class_folders_and_keeps_its_timing(clinic):
    folder = clinic(
        "Atraining_extrahls/201101070953.wav",
        "Btraining_murmur/Btraining_noisymurmur/135_1306428972976_A.wav",
        "set_a/Aunlabelledtest__201101051105.wav",
        "set_a/normal__201102081321.wav",
        files={
            "set_a_timing.csv": "fname,cycle,sound,location\n"
            'set_a/normal__201102081321.wav,1,S2,"22,050"'
        },
    )
    dataset = read_dataset(folder)
    assert {(e.person, e.label, e.quality) for e in dataset.entries} == {
        ("pascal-a-201101070953", "extra_sound", ""),
        ("pascal-a-201102081321", "normal", ""),
        ("pascal-b-135", "murmur", "poor"),
    }
    assert [astuple(s) for e in dataset.entries for s in e.sounds] == [("S2", 0.5, 0.5)]
    assert ["no label" in skip.reason for skip in dataset.skipped] == [True]


def test_yaseen_is_labelled_by_diagnosis(clinic):
    entries = read_dataset(clinic("AS_New/New_AS_001.wav", "N_New/New_N_001.wav")).entries
    assert [(e.person, e.label, e.diagnosis) for e in entries] == [
        ("yaseen-New_AS_001", "murmur", "AS"),
        ("yaseen-New_N_001", "normal", ""),
    ]


def test_folds_are_even_and_never_change():
    assert [fold_of(f"circor-{number}") for number in range(8)] == [2, 4, 1, 2, 4, 3, 1, 0]
    assert min(Counter(fold_of(str(number)) for number in range(5000)).values()) > 900
