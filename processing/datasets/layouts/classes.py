"""A folder for each class, with a folder for each person inside it if people are known."""

import re
from pathlib import Path

from processing.datasets.survey import Survey
from processing.datasets.tables.spellings import LABELS, key_of

# Yaseen, Son and Kwon sort their clips by diagnosis, which each file's name repeats.
YASEEN_NAME = re.compile(r"New_(N|AS|MR|MS|MVP)_\d+")


def label_of(folder: Path) -> str | None:
    return LABELS.get(key_of(folder.name))


def read(survey: Survey) -> None:
    for path in survey.unsettled():
        folders = [folder for folder in path.parents if folder.is_relative_to(survey.root)]
        folder = next(filter(label_of, folders), None)
        label = folder and label_of(folder)
        if folder and label:
            survey.recognise("folders")
            source = folder.parent.name
            first, *deeper = path.relative_to(folder).parts
            # Two classes may each hold a 1.wav, but a person's folder may be under both.
            person = first if deeper else f"{folder.name}/{path.stem}"
            survey.add(path, source=source, person=f"{source}-{person}", label=label)
        elif match := YASEEN_NAME.fullmatch(path.stem):
            survey.recognise("yaseen")
            diagnosis = "" if match[1] == "N" else match[1]
            label = "murmur" if diagnosis else "normal"
            person = f"yaseen-{path.stem}"
            survey.add(path, source="yaseen", person=person, label=label, diagnosis=diagnosis)
