"""CirCor DigiScope: a row or a text file for each patient, and a recording for each site."""

import re
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.entry import StateSpan
from processing.datasets.segmentations import INVALID, state_span
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import number, whole_number, word_key
from processing.datasets.tables.encodings import read_lines
from processing.datasets.tables.spellings import GRADES, MURMUR_ANSWERS, age_group_of, key_of, known
from processing.datasets.tables.table_files import headerless_table, read_table

Patient = dict[str, str]

NAME = re.compile(r"(?P<patient>\d{1,9})_(?P<site>AV|PV|TV|MV|Phc)(_\d+)?", re.ASCII)
NOT_ANNOTATED = 0


def read(survey: Survey) -> None:
    folders: dict[Path, list[tuple[Path, re.Match[str]]]] = defaultdict(list)
    for path in survey.unsettled():
        if match := NAME.fullmatch(path.stem):
            folders[path.parent].append((path, match))
    for folder, files in folders.items():
        present = {match["patient"] for _, match in files}
        patients = _read_table(survey, folder)
        for patient_id in present - patients.keys():
            if patient := _read_text_file(folder / f"{patient_id}.txt"):
                patients[patient_id] = patient
        if not patients:
            continue
        survey.recognise("circor")
        for path, match in files:
            if match["patient"] in patients:
                _add(survey, path, match["patient"], match["site"], patients[match["patient"]])
            else:
                survey.skip(path, "Its patient has no row in the table and no text file.")
        for patient_id in sorted(patients.keys() - present):
            survey.skipped.append(Skip(patient_id, "This patient is listed, but has no recording."))


def _read_table(survey: Survey, folder: Path) -> dict[str, Patient]:
    tables = (folder.parent / f"{folder.name}.csv", folder / "training_data.csv")
    for path in filter(Path.is_file, tables):
        try:
            rows = read_table(path, "Patient ID", "Murmur", "Murmur locations").records()
            return {
                patient_id: row for row in rows if (patient_id := _id(_cell(row, "patient id")))
            }
        except DatasetError as error:
            survey.warn(path, str(error))
    return {}


def _read_text_file(path: Path) -> Patient:
    try:
        lines = [line.partition(":") for line in read_lines(path) if line.startswith("#")]
    except DatasetError:
        return {}
    patient = {name.strip("# ").lower(): value.strip() for name, _, value in lines}
    return patient if "murmur" in patient else {}


def _cell(patient: Patient, column: str) -> str:
    if column in patient:
        return known(patient[column])
    key = word_key(column)
    return next((known(text) for name, text in patient.items() if word_key(name) == key), "")


def _id(text: str) -> str:
    return str(whole_number(text) or "")


def _add(survey: Survey, path: Path, patient_id: str, site: str, patient: Patient) -> None:
    answer = _cell(patient, "murmur")
    label = MURMUR_ANSWERS.get(key_of(answer))
    sites = re.findall("av|pv|tv|mv|phc", _cell(patient, "murmur locations").lower())
    if label is None or (label == "murmur" and not sites):
        fault = "names no murmur location" if label else f'has the unknown label "{answer}"'
        survey.skip(path, f"Its patient {fault}.")
        return
    if label == "murmur" and site.lower() not in sites:
        label = "murmur_elsewhere"
    timing = _cell(patient, "systolic murmur timing") or _cell(patient, "diastolic murmur timing")
    grade = GRADES.get(key_of(_cell(patient, "systolic murmur grading")), "")
    # Children who came to both campaigns have two ids, each of which names the other.
    first_id = min(patient_id, _id(_cell(patient, "additional id")) or patient_id, key=int)
    survey.add(
        path,
        source="circor",
        person=f"circor-{first_id}",
        label=label,
        site=site,
        age_group=age_group_of(_cell(patient, "age")) or "",
        murmur_timing=timing.lower() if label == "murmur" else "",
        murmur_grade=grade if label == "murmur" else "",
        states=_read_states(survey, path.with_suffix(".tsv")),
        extra={name: text for name, text in patient.items() if name and known(text)},
    )


def _read_states(survey: Survey, path: Path) -> tuple[StateSpan, ...]:
    if not path.is_file():
        return ()
    with suppress(ValueError):
        if table := headerless_table(path, ["start_s", "end_s", "state"], _is_span):
            rows = (cells[:3] for _, cells in table.cells())
            return tuple(state_span(*row) for row in rows if number(row[2]) != NOT_ANNOTATED)
    survey.warn(path, INVALID)
    return ()


def _is_span(cells: list[str]) -> bool:
    return len(cells) > 2 and all(re.fullmatch(r"\d[\d.,eE+-]*", cell) for cell in cells[:3])
