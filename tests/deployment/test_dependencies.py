"""What the package declares, and the tested set of versions."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
# Ours, the type checker's, and the `train` extra.
NOT_RUNTIME = {"processing", "screening", "_typeshed", "torch"}


def requirements_in(name):
    lines = (ROOT / name).read_text().splitlines()
    return [Requirement(line) for line in lines if line and line[0] not in "#-"]


def imported_modules():
    for package in ("processing", "screening"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]


def test_all_that_is_imported_is_declared():
    declared = {canonicalize_name(each.name) for each in requirements_in("requirements.txt")}
    providers = packages_distributions()
    outside = set(imported_modules()) - sys.stdlib_module_names - NOT_RUNTIME
    assert "joblib" in outside
    assert [x for x in outside if declared.isdisjoint(map(canonicalize_name, providers[x]))] == []


def test_every_range_has_a_top():
    optional = [Requirement(line) for lines in EXTRAS.values() for line in lines]
    for each in [*requirements_in("requirements.txt"), *optional]:
        assert {"<", "=="} & {bound.operator for bound in each.specifier}, each


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
def test_each_dependency_has_one_tested_version_within_its_range(python):
    """If this fails, run `make pins`."""
    place = {"python_version": python, "python_full_version": f"{python}.9"}
    place |= {"sys_platform": "linux", "platform_version": ""}

    def applies(each):
        return each.marker is None or each.marker.evaluate(place)

    pins = list(filter(applies, requirements_in("constraints.txt")))
    for each in filter(
        applies, [*requirements_in("requirements.txt"), *map(Requirement, EXTRAS["dev"])]
    ):
        found = [pin for pin in pins if pin.name == canonicalize_name(each.name)]
        tops = [x.version for pin in found for x in pin.specifier if x.operator in ("==", "<=")]
        assert [top in each.specifier for top in tops] == [True], each


def test_make_and_the_image_install_the_tested_set_from_no_named_host():
    assert "://" not in (ROOT / "constraints.txt").read_text()
    for name in ("Makefile", "docker/Dockerfile", ".dockerignore"):
        assert "constraints.txt" in (ROOT / name).read_text()
