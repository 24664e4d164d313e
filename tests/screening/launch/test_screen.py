import json
import os
import subprocess
import sys

import pytest

from tests.support.live_site import MANAGE

HEAVY = ["scipy", "sklearn", "librosa", "torch", "matplotlib"]


def imported_by(*arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *arguments],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    return done, {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_screen_reports_each_file_with_no_django_and_no_data_folder(tmp_path, heart_wav):
    good, missing, data_dir = heart_wav(heart_rate_bpm=90), tmp_path / "no.wav", tmp_path / "data"
    (tmp_path / "notes.txt").write_text("not audio")
    done, modules = imported_by(
        MANAGE[1], "screen", missing, "--json", tmp_path, LUBDUB_DATA_DIR=str(data_dir)
    )
    bad_line, good_line = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 1
    assert (list(bad_line), bad_line["file"]) == (["file", "error"], str(missing))
    assert (good_line["file"], good_line["outcome"]) == (str(good), "clear")
    assert good_line["heart_rate_bpm"] == pytest.approx(90, abs=3)
    assert modules.isdisjoint(["django", *HEAVY])
    assert not data_dir.exists()


def test_a_web_process_imports_nothing_heavy():
    done, modules = imported_by("-c", "import screening.wsgi")
    assert done.returncode == 0
    assert "django" in modules
    assert modules.isdisjoint(HEAVY)
