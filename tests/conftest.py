"""What every test shares. The site's fixtures are in `tests/fixtures`."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
ENGINE_TESTS = ROOT / "tests" / "processing"
# Each new data folder would otherwise compile librosa, and list the machine's fonts, afresh.
for variable in ("NUMBA_CACHE_DIR", "MPLCONFIGDIR"):
    os.environ.setdefault(variable, str(ROOT / ".libraries_cache" / variable.lower()))


def pytest_configure(config):
    """Start Django, unless only the engine's tests were asked for."""
    targets = [Path(argument.split("::")[0]).resolve() for argument in config.args]
    if all(target.is_relative_to(ENGINE_TESTS) for target in targets):
        return
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    for path in sorted((ROOT / "tests" / "fixtures").glob("*.py")):
        config.pluginmanager.import_plugin(f"tests.fixtures.{path.stem}")


@pytest.fixture(scope="session")
def shared():
    """The folder of real recordings, which is not part of the project."""
    folder = ROOT.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("needs the real recordings in ../shared")
    return folder


def fail_if_skipped_in_ci(report):
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_if_skipped_in_ci((yield))
