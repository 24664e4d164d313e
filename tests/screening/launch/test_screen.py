import json
import os
import subprocess
import sys

import pytest

from screening.launch.screen import main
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


def screened(capsys, *arguments):
    status = main([*map(str, arguments), "--json"])
    return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def folder_of(folder, *files):
    folder.mkdir()
    for number, file in enumerate(files):
        (folder / f"{number}.wav").write_bytes(file.read_bytes())
    return folder


def test_the_age_group_decides_whether_a_rate_is_a_concern(capsys, heart_wav):
    path = heart_wav(heart_rate_bpm=135)
    assert screened(capsys, path, "--age-group", "Adult")[1][0]["concerns"] == ["fast_rate"]
    assert screened(capsys, path, "--age-group", "infant")[1][0]["concerns"] == []


def test_checks_gives_one_line_a_folder(capsys, tmp_path, heart_wav):
    normal, murmur = heart_wav(), heart_wav(murmur="holosystolic")
    folders = folder_of(tmp_path / "a", normal, normal), folder_of(tmp_path / "b", normal, murmur)
    status, lines = screened(capsys, "--checks", *folders)
    assert status == 0
    assert [(line["file"], line["outcome"], line["concerns"]) for line in lines] == [
        (str(folders[0]), "clear", []),
        (str(folders[1]), "flagged", ["murmur"]),
    ]


def test_a_check_with_an_unreadable_file_is_not_clear(capsys, tmp_path, heart_wav):
    folder = folder_of(tmp_path / "a", heart_wav())
    (folder / "apex.wav").write_text("not audio")
    status, (line,) = screened(capsys, "--checks", folder)
    assert (status, line["outcome"]) == (1, "unusable")
    assert main(["--checks", str(folder)]) == 1
    assert "apex.wav: could not be read" in capsys.readouterr().out


def test_a_source_needs_a_site_and_leaves_no_folder_behind(tmp_path):
    environment = os.environ | {"LUBDUB_DATA_DIR": str(tmp_path / "none"), "DATABASE_URL": ""}
    arguments = [sys.executable, "-m", "screening", "screen", "--source", "clinic", "a.wav"]
    done = subprocess.run(arguments, env=environment, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert "There is no site in" in done.stderr
    assert not (tmp_path / "none").exists()
