"""Writes constraints.txt: the newest versions that the ranges allow, for every supported Python.

Where a Mac has no wheel of that version, the line is a range that reaches down to one that it has.
pip takes the top of the range everywhere else. pip itself then checks each Mac.
"""

import os
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from itertools import product
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = ROOT / "constraints.txt"
PYTHONS = ("3.11", "3.12", "3.13")
# The oldest macOS that is supported, under uv's name and pip's.
MACS = {"x86_64-apple-darwin": "macosx_13_0_x86_64", "aarch64-apple-darwin": "macosx_13_0_arm64"}
HEADER = """\
# The tested versions, which `make` and the image install. `make pins` writes this file.
# A range is for Macs that have no wheel of the version at its top.
--prefer-binary
"""


def wanted(*extras: str) -> str:
    """Without the limits for single Macs, which would hold every platform back."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    lines += [line for extra in extras for line in project["optional-dependencies"][extra]]
    return "\n".join(line for line in lines if "platform_machine" not in line)


def resolve(ranges: str, *options: str, prefer: Iterable[Requirement] = ()) -> list[Requirement]:
    with tempfile.TemporaryDirectory() as scratch:
        # uv keeps what its output file already says, wherever it can.
        output = Path(scratch, "pins.txt")
        output.write_text("\n".join(f"{pin.name}{pin.specifier}" for pin in prefer))
        command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--no-python-downloads"]
        command += ["--no-header", "--no-annotate", "--prerelease", "disallow", *options]
        environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "13.0"}
        subprocess.run(
            [*command, "-o", output, "-"], input=ranges, env=environment, text=True, check=True
        )
        return [Requirement(line) for line in output.read_text().splitlines()]


def version_of(pin: Requirement) -> Version:
    return Version(next(iter(pin.specifier)).version)


def applies(requirement: Requirement, python: str) -> bool:
    versions = {"python_version": python, "python_full_version": f"{python}.9"}
    return requirement.marker is None or requirement.marker.evaluate(versions)


def constraints() -> str:
    pins = resolve(wanted("dev"), "--universal", "--python-version", PYTHONS[0])
    lowest = {pin: version_of(pin) for pin in pins}
    for mac, python in product(MACS, PYTHONS):
        target = ("--python-platform", mac, "--python-version", python, "--only-binary", ":all:")
        own = [pin for pin in pins if applies(pin, python)]
        there = {pin.name: version_of(pin) for pin in resolve(wanted(), *target, prefer=own)}
        for pin in own:
            lowest[pin] = min(lowest[pin], there.get(pin.name, lowest[pin]))
    ranged = [pin for pin in pins if lowest[pin] < version_of(pin)]
    names = ",".join(sorted({pin.name for pin in ranged}))
    lines = [f"--only-binary {names}"] if names else []
    for pin in pins:
        low, high = lowest[pin], version_of(pin)
        versions = f"=={high}" if low == high else f">={low},<={high}"
        lines.append(pin.name + versions + (f"; {pin.marker}" if pin.marker else ""))
    return HEADER + "\n".join(lines) + "\n"


def check_wheels(platform: str, python: str) -> None:
    """pip reads markers for the Python that runs it, so those of `python` are applied here."""
    lines = [line for line in CONSTRAINTS.read_text().splitlines() if line[0] not in "#-"]
    pins = [pin for pin in map(Requirement, lines) if applies(pin, python)]
    with tempfile.TemporaryDirectory() as scratch:
        chosen = Path(scratch, "constraints.txt")
        chosen.write_text("\n".join(f"{pin.name}{pin.specifier}" for pin in pins))
        command = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", scratch]
        command += ["--only-binary", ":all:", "--platform", platform, "--python-version", python]
        subprocess.run([*command, "-r", "requirements.txt", "-c", chosen], cwd=ROOT, check=True)
        print(f"{platform}, Python {python}: {len(list(Path(scratch).glob('*.whl')))} wheels")


if __name__ == "__main__":
    CONSTRAINTS.write_text(constraints())
    print(f"Wrote {CONSTRAINTS.name}.", flush=True)
    if "--no-check" not in sys.argv:
        for platform, python in product(MACS.values(), PYTHONS):
            check_wheels(platform, python)
