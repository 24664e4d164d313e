import io
import json
import os
import re
import subprocess
import sys
from argparse import ArgumentParser

import pytest

from processing.comparison import ComparisonError
from processing.comparison.command import run_command
from processing.comparison.options import add_arguments

PSD = ("--method", "short-time-psd")


def run(*arguments):
    parser, out, err = ArgumentParser(), io.StringIO(), io.StringIO()
    add_arguments(parser)
    run_command(parser.parse_args([*map(str, arguments), "--jobs", "1"]), None, out, err)
    return out.getvalue(), err.getvalue()


@pytest.fixture
def folder(hums):
    return hums[0].path.parent


def test_json_is_one_line_a_classifier_and_progress_stays_off_it(folder):
    out, err = run(folder, *PSD, "--protocol", "sources", "--json")
    lines = {line["classifier"]: line for line in map(json.loads, out.splitlines())}
    assert list(lines) == ["random-forest", "naive-bayes", "linear-svm", "c4.5", "rep-tree"]
    forest = lines["random-forest"]
    assert forest["accuracy"] == forest["sensitivity"] == forest["specificity"] == 1
    assert "Training and testing: 10 of 10" in err


def test_a_sweep_runs_every_variant(folder):
    out, _ = run(folder, "--method", "audio-ensembles", "--protocol", "paper", "--sweep", "--json",
                 "--classifier", "stump")  # fmt: skip
    lines = [json.loads(line) for line in out.splitlines()]
    assert [(line["variant"], line["recordings"]) for line in lines] == [
        ("ten-folds", 48),
        ("half-split", 24),
    ]


def test_output_holds_the_tables_and_every_picture_of_the_thesis(folder, tmp_path):
    out, _ = run(folder, "--method", "wavelet-stats", "--test-fold", 0, "--output", tmp_path)
    for words in ("10 recordings of 5 people", "Out-of-bag error", "snr_after_db", "Outlier"):
        assert words in out
    names = " ".join(path.name for path in tmp_path.iterdir() if path.stat().st_size > 1000)
    for name in (
        *("comparison.json", "comparison.csv", "scores", "roc", "confusion", "gini-importance"),
        *(
            "wavelet-levels",
            "raw-and-denoised",
            "spectrogram",
            "power-spectrum",
            "scalogram",
            "mfccs",
        ),
    ):
        assert name in names


def test_the_list_names_every_method_and_ensemble():
    out, _ = run("--list")
    assert "dwt-ann" in out and "subspace-bayesian-network" in out and "64-variance" in out


def test_mistakes_get_a_message(folder, tmp_path):
    for arguments, message in [
        ((), "Give the path"),
        ((folder, *PSD, "--source", "tablet"), "Found: phone, stethoscope"),
        ((folder, *PSD, "--variant", "big"), "256-mad"),
        ((folder, *PSD, "--output", folder / "manifest.csv"), "Cannot write"),
        ((folder, *PSD, "--test", folder), "left to train on"),
        ((tmp_path / "nowhere", *PSD), "nowhere"),
    ]:
        with pytest.raises(ComparisonError, match=message):
            run(*arguments)


@pytest.mark.parametrize("layout", ["circor", "pascal", "physionet2016"])
def test_a_published_layout_with_a_handful_of_people_is_told_so(shared, layout):
    with pytest.raises(ComparisonError, match=r"People in each class: normal [1-4]"):
        run(shared / "layouts" / layout, *PSD, "--protocol", "paper")


def test_the_command_runs_with_no_database_and_prints_only_its_results(folder, tmp_path, request):
    command = [
        sys.executable,
        "manage.py",
        "compare",
        folder,
        *PSD,
        "--classifier",
        "c4.5",
        *("--json", "--output", tmp_path / "out"),
    ]
    environment = os.environ | {"LUBDUB_DATA_DIR": str(tmp_path)}
    for name in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL"):
        environment.pop(name, None)
    done = subprocess.run(
        command, cwd=request.config.rootpath, env=environment, capture_output=True, check=True
    )
    assert json.loads(done.stdout)["classifier"] == "c4.5"
    assert [path.name for path in tmp_path.rglob("*.sqlite3")] == ["features-1.sqlite3"]
    report = (tmp_path / "out" / "report.html").read_text()
    assert f"<td>{json.loads(done.stdout)['accuracy']:.3f}" in report
    linked = re.findall(r'(?:src|href)="([^"]*)"', report)
    assert len(linked) > 1 and all((tmp_path / "out" / name).is_file() for name in linked)
