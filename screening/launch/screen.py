"""`screen`: the engine on files and folders, with no server or set-up."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from processing.audio import AudioError
from processing.audio.readers.containers import SUFFIXES
from processing.checks import judge_check
from processing.results import Screening
from processing.vocabulary import AgeGroup, Concern
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import screen_file
from screening.core.resource_limits.pool import Interrupted

Line = dict[str, Any]
Engine = Callable[[Path], Screening]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="audio files, or folders of them")
    add("--json", action="store_true", help="print one JSON line a file")
    ages = [age.value for age in AgeGroup]
    add("--age-group", type=str.lower, choices=ages, help="the age of the person recorded")
    add("--checks", action="store_true", help="take each folder as one person's check")
    add("--source", metavar="NAME", help="answer as the site in the data folder would for it")


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser("lubdub screen", description="Screen heart recordings.")
    add_arguments(parser)
    options = parser.parse_intermixed_args(arguments)
    chosen = {name: getattr(options, name) for name in ("age_group", "checks", "source")}
    try:
        return run(options.paths, as_json=options.json, **chosen)
    except Refusal as refusal:
        parser.exit(2, f"{refusal}\n")


def run(
    paths: Sequence[str],
    *,
    as_json: bool,
    age_group: str | None = None,
    checks: bool = False,
    source: str | None = None,
) -> int:
    """Print a line for each file, or for each check. The status is 1 if any file was not read."""
    failed = False
    engine: Engine = partial(screen_file, age_group=age_group)
    if source is not None:
        # Only this needs Django, which takes longer to start than a file takes to screen.
        from screening.launch.screen_source import engine_for

        engine, age_group = engine_for(source, age_group)
    for path in paths:
        for line in (
            [screen_check(path, engine, age_group)] if checks else screen_path(path, engine)
        ):
            failed |= any("error" in each for each in (line, *line.get("recordings", ())))
            text = json.dumps(line) if as_json else describe(line)
            encoding = sys.stdout.encoding or "utf-8"
            print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    return int(failed)


def screen_check(given: str, engine: Engine, age_group: str | None) -> Line:
    """A file that cannot be read may have held the murmur, so the others alone clear nobody."""
    lines = list(screen_path(given, engine))
    results = [line for line in lines if "error" not in line]
    if not results:
        return {"file": given, "error": lines[0]["error"]}
    check = {"file": given, **asdict(judge_check(results, age_group)), "reason": None}
    if check["outcome"] == "unusable":
        check["reason"] = results[0]["reason"]
    elif check["outcome"] == "clear" and len(results) < len(lines):
        check |= {"outcome": "unusable", "reason": "A file of this check could not be read."}
    return {**check, "recordings": lines}


def screen_path(given: str, engine: Engine = screen_file) -> Iterator[Line]:
    if not given or not Path(given).is_dir():
        yield screen_one(given, engine)
        return
    files = audio_files(Path(given))
    if not files:
        yield {"file": given, "error": "This folder holds no audio files."}
    for file in files:
        yield screen_one(f"{given.rstrip('/')}/{file.relative_to(given)}", engine)


def audio_files(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in SUFFIXES and not path.name.startswith(".") and not path.is_dir()
    )


def screen_one(given: str, engine: Engine = screen_file) -> Line:
    try:
        return {"file": given, **engine(Path(given)).as_dict()}
    except (AudioError, Interrupted, OSError) as error:
        return {"file": given, "error": str(error)}


def describe(line: Line) -> str:
    if "error" in line:
        return f"{line['file']}: could not be read. {line['error']}"
    if line["outcome"] == "unusable":
        text = f"unusable. {line['reason']}"
    else:
        rate = line.get("heart_rate_bpm")
        text = f"{line['outcome']}, {_what_was_heard(line)} heard"
        text += f", {rate:.0f} beats a minute" if rate else ""
    if others := [each for each in line.get("concerns", ()) if each != Concern.MURMUR]:
        text += f" (concerns: {', '.join(others).replace('_', ' ')})"
    if line.get("borderline"):
        text += ". One recording only just sounded like a murmur: record that site again."
    unread = [describe(each) for each in line.get("recordings", ()) if "error" in each]
    return "\n  ".join([f"{line['file']}: {text}", *unread])


def _what_was_heard(line: Line) -> str:
    if line["outcome"] != "flagged":
        return "no murmur"
    flagged = [each for each in line.get("recordings", [line]) if each.get("outcome") == "flagged"]
    return "unusual sound" if all(each.get("unusual_sound") for each in flagged) else "murmur"
