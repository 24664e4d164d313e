import csv
from dataclasses import replace

import numpy as np
import pytest

from processing.audio import decode, probe
from processing.datasets import DatasetError, Entry, StateSpan, read_dataset
from processing.datasets.export import write_dataset
from processing.datasets.tables.cells import plain_cell, safe_cell
from processing.results import HeartSound
from tests.processing.audio.audio_files import compressed, thumps

FORMULAS = ["=1+1", "+1", "-1r101", "@SUM(A1)", "\uff1d1", "'=1", "'quoted", '="007"']


@pytest.fixture
def entries(clinic):
    tagged = compressed(thumps(48000), 48000, "ipod", "alac", tags={"title": "Ann at home"})
    folder = clinic("b.wav", files={"Ann.m4a": tagged})
    first = Entry(
        *(folder / "Ann.m4a", "Ann.m4a", "phone", "007", "murmur", 3),
        *("good", '=HYPERLINK("x"), or\nworse', "MV", "adult", "holosystolic", "II/VI"),
        licence="CC BY 4.0",
        credit="Zoë's clinic",
        states=(StateSpan(0.2, 0.3125, 1), StateSpan(0.3125, 0.5, 2)),
        sounds=(HeartSound("S1", 0.25, 0.25),),
        extra={"device": "phone", "email": "Ann@example.org"},
    )
    return [first, Entry(folder / "b.wav", "b.wav", "scope", "-None", "extrasystole", 0)]


@pytest.fixture
def exported(tmp_path, entries):
    folder = tmp_path / "out"
    assert write_dataset(folder, entries, datasheet="# Ours", extra_columns=["device"]) == []
    return folder


def test_an_export_reads_back_to_the_same_entries_and_sound(entries, exported):
    dataset = read_dataset(exported)
    assert (dataset.layout, dataset.skipped, dataset.warnings) == ("manifest", [], [])
    for entry, back in zip(entries, dataset.entries, strict=True):
        assert replace(back, path=entry.path, name=entry.name, extra=entry.extra) == entry
        np.testing.assert_allclose(decode(back.path).samples, decode(entry.path).samples, atol=1e-4)
    assert dataset.entries[0].extra == {"device": "phone"}
    assert [probe(entry.path).rate_hz for entry in dataset.entries] == [16000, 4000]
    assert (exported / "DATASHEET.md").read_text() == "# Ours"


def test_an_export_holds_no_name_tag_or_formula(exported):
    assert not any(b"Ann" in path.read_bytes() for path in exported.rglob("*") if path.is_file())
    with (exported / "manifest.csv").open() as file:
        assert not any(cell.startswith(("=", "-")) for row in csv.reader(file) for cell in row)


def test_audio_that_changed_is_skipped_and_a_changed_table_is_reported(exported):
    with (exported / "audio/000001.flac").open("ab") as file:
        file.write(b"\0")
    with (exported / "manifest.csv").open("ab") as file:
        file.write(b"\n")
    dataset = read_dataset(exported)
    assert [entry.name for entry in dataset.entries] == ["audio/000002.flac"]
    assert "checksum" in dataset.skipped[0].reason
    assert [warning.file for warning in dataset.warnings] == ["manifest.csv"]


def test_an_export_from_a_later_version_is_refused(exported):
    (exported / "dataset.json").write_text('{"format": "lubdub-dataset", "version": 2}')
    with pytest.raises(DatasetError, match="newer Lubdub"):
        read_dataset(exported)


def test_a_bad_recording_is_left_out_of_an_export(tmp_path, entries):
    entries[0].path.write_bytes(b"")
    assert [s.file for s in write_dataset(tmp_path / "out", entries, datasheet="")] == ["Ann.m4a"]
    assert [entry.person for entry in read_dataset(tmp_path / "out").entries] == ["-None"]


def test_an_export_overwrites_nothing_and_leaves_nothing_when_stopped(tmp_path, entries):
    with pytest.raises(DatasetError, match="not an empty folder"):
        write_dataset(tmp_path, entries, datasheet="")
    with pytest.raises(ZeroDivisionError):
        write_dataset(tmp_path / "out", entries, datasheet="", progress=lambda done: done / 0)
    assert [path.name for path in tmp_path.iterdir()] == ["clinic"]


@pytest.mark.parametrize("text", FORMULAS)
@pytest.mark.parametrize("blank", ["", " ", "\t", "\r"])
def test_a_guarded_cell_is_no_formula_and_reads_back(text, blank):
    assert safe_cell(blank + text).startswith("'")
    assert plain_cell(safe_cell(blank + text)) == text


def test_numbers_and_plain_text_are_not_guarded():
    assert [safe_cell(value) for value in (-1.5, "a=b", None)] == ["-1.5", "a=b", ""]
