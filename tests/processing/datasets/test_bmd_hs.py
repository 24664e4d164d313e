from collections import Counter

import pytest

from processing.datasets import read_dataset

TABLE = """patient_id,AS,AR,MR,MS,N,recording_1,recording_2
patient_003,1,1,0,0,0,MD_003_sup_Mit,MD_003_sit_Aor
patient_022,N/A,N/A,N/A,N/A,N/A,MD_022_sup_Mit,
patient_085,0,0,1,1,0,MD_085_sit_Tri,MD_085_sit_Pul
patient_090,0,0,0,0,1,N_090_sup_Pul,
"""
AGES = "patient_id,Age,Gender\npatient_003,10-19,M\npatient_085,30-39,M\n"
FILES = ("MD_003_sup_Mit.wav", "MD_003_sit_Aor.flac", "MD_022_sup_Mit.wav")
FILES += ("MD_085_sit_Tri6_06.wav", "N_090_sup_Pul.wav")


@pytest.mark.parametrize("within", ["", "train", "train.csv"])
def test_bmd_hs_is_read_with_its_published_oddities(clinic, within):
    tables = {"train.csv": TABLE, "additional_metadata.csv": AGES}
    dataset = read_dataset(clinic(*(f"train/{name}" for name in FILES), files=tables) / within)
    assert [
        (entry.person, entry.label, entry.diagnosis, entry.site, entry.age_group)
        for entry in dataset.entries
    ] == [
        ("bmd-hs-003", "abnormal", "AS+AR", "AV", ""),
        ("bmd-hs-003", "abnormal", "AS+AR", "MV", ""),
        ("bmd-hs-085", "abnormal", "MR+MS", "TV", "adult"),
        ("bmd-hs-090", "normal", "", "PV", "adult"),
    ]
    assert [skip.file.removeprefix("train/") for skip in dataset.skipped] == [
        "MD_022_sup_Mit.wav",
        "MD_085_sit_Pul",
    ]
    assert (dataset.layout, dataset.warnings) == ("bmd-hs", [])


def test_real_adults_are_read_whole(shared):
    dataset = read_dataset(shared / "adults")
    assert (dataset.skipped, dataset.warnings) == ([], [])
    assert Counter(entry.label for entry in dataset.entries) == {"abnormal": 232, "normal": 56}
    assert len({entry.person for entry in dataset.entries}) == 36
    assert all(entry.credit and entry.age_group == "adult" for entry in dataset.entries)
