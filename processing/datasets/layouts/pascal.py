"""The PASCAL challenge of 2011. Its tables misname files, so labels come from the names."""

import re
from pathlib import Path

from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.layouts.classes import label_of
from processing.datasets.segmentations import heart_sound, read_marks
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import whole_number
from processing.datasets.tables.spellings import LABELS
from processing.datasets.tables.table_files import read_table
from processing.results import HeartSound

# Set A's files are named by the minute of recording, and set B's by patient, time and site.
NAME = re.compile(
    r"(?P<prefix>[A-Za-z_]*)(?P<id>201[01]\d{8}|(?P<patient>\d+)_\d{13}_\w+)", re.ASCII
)
CLASS = re.compile(r"unlabelledtest|artifact|extrahls|extrastole|extrasystole|murmur|normal")
# The challenge's own downloads hold the class in the folder's name instead.
CLASS_FOLDER = re.compile(r"(?i)[ab]training_|training [ab] |[ab]unlabelledtest")
TIMING_COLUMNS = ("fname", "sound", "location")
SET_A_RATE_HZ = 44_100


def read(survey: Survey) -> None:
    found: dict[Path, list[tuple[Path, re.Match[str], str]]] = {}
    for path in survey.unsettled():
        match = NAME.fullmatch(path.stem)
        if match and not label_of(path.parent):
            folder = path.parent.name if CLASS_FOLDER.match(path.parent.name) else ""
            if CLASS.search(words := (match["prefix"] or folder).lower()):
                found.setdefault(path.parent, []).append((path, match, words))
    for set_folder, files in found.items():
        survey.recognise("pascal")
        _read_set(survey, set_folder, files)
        _report_missing(survey, set_folder, {match["id"] for _, match, _ in files})


def _read_set(survey: Survey, folder: Path, files: list[tuple[Path, re.Match[str], str]]) -> None:
    timing = folder.parent / f"{folder.name}_timing.csv"
    sounds = read_marks(survey, timing, TIMING_COLUMNS, _timed_sound) if timing.is_file() else {}
    for path, match, words in files:
        if "unlabelledtest" in words:
            survey.skip(path, "It is one of the challenge's test recordings, which have no label.")
            continue
        source = "pascal-b" if match["patient"] else "pascal-a"
        survey.add(
            path,
            source=source,
            person=f"{source}-{match['patient'] or match['id']}",
            label=LABELS[CLASS.findall(words)[0]],
            quality="poor" if "noisy" in words else "",
            sounds=tuple(sounds.get(f"{folder.name}/{path.name}", ())),
        )


def _timed_sound(kind: str, sample: str) -> HeartSound:
    if (position := whole_number(sample)) is None:
        raise ValueError("not the number of a sample")
    return heart_sound(kind, str(position / SET_A_RATE_HZ))


def _report_missing(survey: Survey, folder: Path, present: set[str]) -> None:
    table = folder.parent / f"{folder.name}.csv"
    if not table.is_file():
        return
    try:
        names = [row.get("fname", "") for row in read_table(table, "fname", "label").records()]
    except DatasetError as error:
        survey.warn(table, str(error))
        return
    reason = f"{table.name} lists it, but there is no such file."
    for name in names:
        match = NAME.fullmatch(re.split(r"[\\/]", name)[-1].rpartition(".")[0])
        if match and match["id"] not in present:
            survey.skipped.append(Skip(name, reason))
