"""A program written against release ee3c6c3 keeps working."""

import ast
import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

from processing import compatibility
from screening.celery import app

ROOT = Path(__file__).resolve().parents[2]
LINES = Path(__file__).with_name("released-names.txt").read_text().splitlines()
RELEASED = {module: names for module, *names in map(str.split, LINES)}
TASKS = {
    "recordings": "analyse_recording sweep expire_anonymous remove_leftovers",
    "review": "notify_people remind_clinicians",
    "curation": "run_job sweep_jobs retrain_weekly take_fingerprints refresh_summaries",
}


def assert_takes(function, released, renamed):
    """`a?` is optional, `a=` keyword-only and `a/` positional-only."""
    signature = inspect.signature(function)
    names = {word: renamed.get(word.rstrip("=?/"), word.rstrip("=?/")) for word in released}
    positional = [name for word, name in names.items() if "=" not in word]
    assert list(signature.parameters)[: len(positional)] == positional, function
    for call in (released, [word for word in released if "?" not in word]):
        keywords = {names[word]: None for word in call if "/" not in word}
        signature.bind(*[None for word in call if "/" in word], **keywords)


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_module_has_its_names_and_their_arguments(module):
    if module == "screening.__main__":
        assert find_spec(module)
        return
    try:
        loaded = import_module(module)
    except ModuleNotFoundError as error:
        if error.name != "torch":
            raise
        pytest.skip("needs PyTorch")
    for entry in RELEASED[module]:
        name, called, arguments = entry.rstrip(")").partition("(")
        value = reduce(getattr, name.split("."), loaded)
        if called:
            renamed = compatibility.ARGUMENTS.get(module, {})
            assert_takes(value, list(filter(None, arguments.split(","))), renamed)


def test_the_check_of_arguments_notices_a_break():
    assert_takes(lambda a, b=1, *, c=2: None, ["a", "b?"], {})
    for broken in (lambda b, a=1: None, lambda a, b: None, lambda a, b=1, *, c: None):
        with pytest.raises((AssertionError, TypeError)):
            assert_takes(broken, ["a", "b?"], {})


def test_a_released_program_runs_in_a_new_process():
    program = """
import processing.decoding.semi_markov
from processing import features, hearing, model
from processing.network import *
from processing.simulation import simulate
heard = hearing.hear(simulate(murmur="holosystolic").sound, weights=starter_weights())
assert isinstance(heard, hearing.Hearing) and isinstance(heard.frames, Frames)
assert processing.decoding.semi_markov.STATES == 4
print(model.starter_model().flags(features.feature_row(hearing=heard))[0])
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"True\n"


def test_a_moved_module_still_runs_as_a_command():
    command = [sys.executable, "-m", "processing.training.everyday", "--help"]
    assert b"usage:" in subprocess.check_output(command, cwd=ROOT)


def test_a_constant_set_by_its_old_path_reaches_the_code(monkeypatch):
    monkeypatch.setattr("processing.forest.ROWS_AT_ONCE", 7)
    assert import_module("processing.inference.forest").ROWS_AT_ONCE == 7


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from processing.features import no_such_name  # noqa: F401
    with pytest.raises(ImportError):
        import_module("processing.no_such_module")


def test_messages_queued_before_an_upgrade_find_their_tasks():
    app.loader.import_default_modules()
    released = {f"screening.{own}.tasks.{name}" for own in TASKS for name in TASKS[own].split()}
    assert released <= set(app.tasks)


def test_the_project_itself_uses_no_old_path():
    for folder in ("processing", "screening", "benchmarks"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text())):
                if isinstance(node, ast.ImportFrom):
                    names = {each.name for each in node.names}
                    assert not is_old(node.module), path
                    assert not [name for name in names if is_old(f"{node.module}.{name}")], path
                    moved = compatibility.NAMES.get(node.module, {})
                    assert not [name for name in names if ":" in moved.get(name, "")], path


def is_old(module):
    return module in compatibility.MODULES and not ROOT.joinpath(*module.split(".")).is_dir()
