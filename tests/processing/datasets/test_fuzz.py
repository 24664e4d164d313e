"""Set LUBDUB_FUZZ_ROUNDS for a longer run."""

import io
import os
import shutil
from contextlib import suppress

import pytest

from processing.datasets import DatasetError, read_dataset
from processing.datasets.archive import extract_zip
from processing.datasets.export import write_dataset
from processing.datasets.tables.spellings import LABELS
from tests.processing.audio.mutations import EXTREMES, mutate
from tests.processing.datasets.test_archive import zipped
from tests.processing.datasets.test_tables import CLEAN, RECORDINGS, SAVED

ROUNDS = int(os.environ.get("LUBDUB_FUZZ_ROUNDS", "80"))
PIECES = (*EXTREMES, b'"', b",", b";", b"\t", b"\n", b"../", b"nan", b"1e999", "²".encode())
READ = {".csv", ".tsv", ".txt", ".mat", ".gz", ".json", ".xlsx", ""}

pytestmark = pytest.mark.filterwarnings("error")


def damage_each_table(folder):
    """Every recording must still be accounted for. Returns how often the result changed."""
    tables = sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix in READ)
    whole = read_dataset(folder)
    changed = 0
    for seed in range(ROUNDS):
        path = tables[seed % len(tables)]
        original = path.read_bytes()
        path.write_bytes(mutate(original, seed, PIECES))
        try:
            dataset = read_dataset(folder)
        except DatasetError:
            changed += 1
        else:
            named = {e.name for e in dataset.entries} | {skip.file for skip in dataset.skipped}
            assert named >= {entry.name for entry in whole.entries}, seed
            for entry in dataset.entries:
                assert entry.path.is_relative_to(folder) and entry.label in LABELS.values(), seed
                assert entry.person and 0 <= entry.fold < 5, seed
                assert all(0 <= span.start_s <= span.end_s for span in entry.states), seed
            changed += dataset != whole
        path.write_bytes(original)
    return changed


@pytest.mark.parametrize("way", ["quoted", "utf-16", "workbook"])
def test_a_damaged_table_gives_a_result_or_a_clear_error(clinic, way):
    assert damage_each_table(clinic(*RECORDINGS, files={"labels.csv": SAVED[way]})) > 0


@pytest.mark.parametrize("layout", ["circor", "pascal", "physionet2016"])
def test_a_damaged_layout_gives_a_result_or_a_clear_error(shared, tmp_path, layout):
    folder = shutil.copytree(shared / "layouts" / layout, tmp_path / layout)
    for path in folder.rglob("*"):
        path.chmod(0o700)
    assert damage_each_table(folder) > 0


def test_a_damaged_export_gives_a_result_or_a_clear_error(clinic, tmp_path):
    states = "file,start_s,end_s,state\nthree.flac,0.1,0.2,1\n"
    folder = clinic(*RECORDINGS, files={"labels.csv": CLEAN, "states.csv": states})
    write_dataset(tmp_path / "out", read_dataset(folder).entries, datasheet="")
    assert damage_each_table(tmp_path / "out") > 0


def test_a_damaged_zip_writes_only_inside_its_folder(tmp_path):
    data = zipped({"a/b.csv": CLEAN, "Zoë.wav": "RIFF" * 50})
    for seed in range(3 * ROUNDS):
        with suppress(DatasetError):
            extract_zip(io.BytesIO(mutate(data, seed, PIECES)), tmp_path / "in")
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
