"""`screen`: the engine on files and folders, with no server, database or data folder."""

import argparse
import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from processing.audio import AudioError
from processing.audio.readers.containers import SUFFIXES
from screening.core.resource_limits.audio import screen_file
from screening.core.resource_limits.pool import Interrupted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="audio files, or folders of them")
    parser.add_argument("--json", action="store_true", help="print one JSON line a file")


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("lubdub screen", description="Screen heart recordings.")
    add_arguments(parser)
    options = parser.parse_intermixed_args(arguments)
    return run(options.paths, as_json=options.json)


def run(paths: Sequence[str], *, as_json: bool) -> int:
    """Print a line for each file. The exit status is 1 if any could not be read."""
    failed = False
    for path in paths:
        for line in screen_path(path):
            failed |= "error" in line
            text = json.dumps(line) if as_json else describe(line)
            encoding = sys.stdout.encoding or "utf-8"
            print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    return int(failed)


def screen_path(given: str) -> Iterator[dict[str, Any]]:
    if not given or not Path(given).is_dir():
        yield screen_one(given)
        return
    files = audio_files(Path(given))
    if not files:
        yield {"file": given, "error": "This folder holds no audio files."}
    for file in files:
        yield screen_one(f"{given.rstrip('/')}/{file.relative_to(given)}")


def audio_files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in SUFFIXES and not path.name.startswith(".") and not path.is_dir()
    )


def screen_one(given: str) -> dict[str, Any]:
    try:
        return {"file": given, **screen_file(Path(given)).as_dict()}
    except (AudioError, Interrupted, OSError) as error:
        return {"file": given, "error": str(error)}


def describe(line: dict[str, Any]) -> str:
    if "error" in line:
        return f"{line['file']}: could not be read. {line['error']}"
    if line["outcome"] == "unusable":
        return f"{line['file']}: unusable. {line['reason']}"
    heard = line["finding"].replace("_", " ") if line["outcome"] == "flagged" else "no murmur"
    rate = f", {line['heart_rate_bpm']:.0f} beats a minute" if line["heart_rate_bpm"] else ""
    return f"{line['file']}: {line['outcome']}, {heard} heard{rate}"
