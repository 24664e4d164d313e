"""What release ee3c6c3 wrote opens whole today. `write_released_data.py` made the files."""

import json
import subprocess
import sys
import zipfile
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest

from processing.datasets import read_dataset
from processing.inference.feature_columns import FEATURE_VERSION
from processing.inference.model import load_model, starter_model
from processing.inference.rows import load_rows
from screening.recordings.models import Recording
from tests.compatibility.upgrade_site import FACTS, RELEASED
from tests.support.live_site import LiveSite, outside_services

# What a migration rewrites on purpose, as `table.column`. Each needs a test of its own.
REWRITTEN: set[str] = set()


def upgrade(start, folder):
    # A backup restores into PostgreSQL too, when the environment names one.
    with outside_services() if start == "backup" else nullcontext({}) as services:
        site = LiveSite(folder, DJANGO_SETTINGS_MODULE="screening.settings", **services)
        if start == "data-folder":
            zipfile.ZipFile(RELEASED / "data-folder.zip").extractall(site.data_dir)
        command = [sys.executable, "-m", "tests.compatibility.upgrade_site", start, folder]
        root = Path(__file__).parents[2]
        done = subprocess.run(command, env=site.environment, cwd=root, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads((folder / "found.json").read_text()) | {"folder": folder}


@pytest.fixture(scope="module")
def from_folder(tmp_path_factory):
    return upgrade("data-folder", tmp_path_factory.mktemp("folder"))


@pytest.fixture(scope="module")
def from_backup(tmp_path_factory):
    return upgrade("backup", tmp_path_factory.mktemp("backup"))


@pytest.fixture(params=["from_folder", "from_backup"])
def upgraded(request):
    return request.getfixturevalue(request.param)


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows_of(name, table):
    header, *rows = map(json.loads, table.splitlines())
    kept = [column for column in header if f"{Path(name).stem}.{column}" not in REWRITTEN]
    return [{k: v for k, v in zip(header, row, strict=True) if k in kept} for row in rows]


def holds(new, old):
    """Whether `new` has all of `old`. It may have further keys and items, in any order."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list) and isinstance(new, list) and old and isinstance(old[0], dict):
        return all(any(holds(other, item) for other in new) for item in old)
    return new == old


def test_the_comparison_notices_a_lost_row_column_or_value():
    old = [{"id": 1, "note": "a"}, {"id": 2, "note": "b"}]
    assert holds([row | {"added": 0} for row in reversed(old)], old)
    for damaged in (old[:1], [{"id": 1}, {"id": 2}], [old[0], {"id": 2, "note": ""}]):
        assert not holds(damaged, old)


def test_every_row_and_file_is_still_there(upgraded):
    before, after = contents(RELEASED / "backup.zip"), contents(upgraded["folder"] / "backup.zip")
    for name, content in before.items():
        if name.startswith("files/"):
            assert after[name] == content
        elif name.startswith("tables/"):
            rows = rows_of(name, after[name])
            assert [row for row in rows_of(name, content) if not holds(rows, [row])] == [], name


def test_passwords_access_keys_and_share_links_still_work(upgraded):
    assert upgraded["password"]
    assert upgraded["keyed"]["result"]["outcome"] == "flagged"
    assert FACTS["message"] in upgraded["shared_page"]


def test_a_personal_data_export_holds_all_that_the_releases_did(upgraded):
    before = contents(RELEASED / "personal-data.zip")
    after = contents(upgraded["folder"] / "personal-data.zip")
    old, new = (json.loads(files.pop("data.json")) for files in (before, after))
    assert len(old["people"][0]["checks"]) == 2
    for part in ("account", "people"):
        assert holds(new[part], old[part])
    del before["README.txt"]
    assert len(before) == 3
    assert holds(after, before)


def test_every_page_about_the_stored_rows_opens(from_folder):
    assert len(from_folder["pages"]) > 30
    assert {path: status for path, status in from_folder["pages"].items() if status != 200} == {}


def test_a_recording_that_was_waiting_is_analysed(from_folder):
    assert from_folder["waiting"] == "done"


def test_the_site_analyses_its_labelled_recordings_again_and_retrains_by_itself(from_folder):
    before, (run,), after = (from_folder["carried"][part] for part in ("before", "runs", "after"))
    assert (before["live"], before["labelled"]) == ([FACTS["model"]], ["2"] * 5)
    assert after["labelled"] == [str(FEATURE_VERSION)] * 5
    assert (run["kind"], run["status"], run["left_out"]) == ("retrain", "done", {})
    # The same split as the release made. It has too few people to test a successor on.
    assert (run["training_recordings"], run["test_recordings"]) == (4, 1)
    assert (run["decision"], run["live"], after["live"]) == ("skipped", starter_model().name, [])


def test_that_retraining_leaves_unlabelled_answers_and_a_clinicians_answer_alone(from_folder):
    before, after = from_folder["carried"]["before"], from_folder["carried"]["after"]
    assert before["keyed"] == after["keyed"] == "2"
    assert before["review"] == after["review"] == ["clinician", True]


def test_a_data_set_export_imports_with_its_labels_and_people(command, tmp_path):
    zipfile.ZipFile(RELEASED / "dataset.zip").extractall(tmp_path)
    dataset = read_dataset(next(tmp_path.iterdir()))
    assert (list(dataset.skipped), list(dataset.warnings)) == ([], [])
    assert command("import_dataset", RELEASED / "dataset.zip", "--json")["imported"] == 5
    stored = Recording.objects.values_list("confirmed__finding", "site", "heart_check__age_group")
    assert sorted(stored) == [
        ("murmur", "MV", "adult"),
        ("murmur", "MV", "adult"),
        ("murmur", "TV", "infant"),
        ("normal", "AV", "adult"),
        ("normal", "MV", "adult"),
    ]
    assert Recording.objects.values("heart_check__person").distinct().count() == 4


def test_a_model_file_gives_the_same_probabilities_for_a_row_file():
    model, rows = load_model(RELEASED / "model.npz"), load_rows(RELEASED / "rows.npz")
    assert model.name == FACTS["model"]
    probabilities = model.judge(rows.features).probabilities
    np.testing.assert_allclose(probabilities, FACTS["probabilities"], atol=1e-5)
