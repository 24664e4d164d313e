"""A folder for each class, with a folder for each person inside it if people are known."""

import re
from functools import cache
from pathlib import Path

from processing.datasets.survey import Survey
from processing.datasets.tables.labels import LabelReading, read_label
from processing.datasets.tables.spellings import LABELS, key_of

# Yaseen, Son and Kwon sort their clips by diagnosis, which each file's name repeats.
YASEEN_NAME = re.compile(r"New_(N|AS|MR|MS|MVP)_\d+")


def label_of(folder: Path) -> str | None:
    return LABELS.get(key_of(folder.name))


def read(survey: Survey) -> None:
    clinic_label = cache(_clinic_label)
    for path in survey.unsettled():
        folders = [folder for folder in path.parents if folder.is_relative_to(survey.root)]
        if folder := next(filter(label_of, folders), None):
            _add(survey, path, folder, LabelReading(LABELS[key_of(folder.name)]))
        elif match := YASEEN_NAME.fullmatch(path.stem):
            survey.recognise("yaseen")
            diagnosis = "" if match[1] == "N" else match[1]
            label = "murmur" if diagnosis else "normal"
            person = f"yaseen-{path.stem}"
            survey.anonymous.append(path)
            survey.add(path, source="yaseen", person=person, label=label, diagnosis=diagnosis)
        elif found := [(each, reading) for each in folders[:-1] if (reading := clinic_label(each))]:
            _add(survey, path, *found[-1])


def _clinic_label(folder: Path) -> LabelReading | None:
    """`S3` or `MR` could be a person, so it counts only beside a folder such as `normal`."""
    reading = read_label(folder.name)
    if reading is None or reading.label == "murmur":
        return reading
    return reading if any(map(label_of, filter(Path.is_dir, folder.parent.iterdir()))) else None


def _add(survey: Survey, path: Path, folder: Path, reading: LabelReading) -> None:
    survey.recognise("folders")
    source = folder.parent.name
    first, *deeper = path.relative_to(folder).parts
    # Two classes may each hold a 1.wav, but a person's folder may be under both.
    person = f"{source}-{first if deeper else f'{folder.name}/{path.stem}'}"
    if not deeper:
        survey.anonymous.append(path)
    survey.add(path, source=source, person=person, person_is_given=bool(deeper), **vars(reading))
