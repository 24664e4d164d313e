"""BMD-HS: a row for each patient, with diagnoses by echocardiogram and eight recordings."""

import re
from collections import defaultdict
from pathlib import Path

from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import whole_number
from processing.datasets.tables.spellings import age_group_of, known, site_of
from processing.datasets.tables.table_files import read_table

Patient = dict[str, str]

SOURCE = "bmd-hs"
# One published file, MD_085_sit_Tri6_06.wav, has stray characters after its site.
NAME = re.compile(
    r"(?P<listed>(AS|AR|MR|MS|MD|N)_(?P<patient>\d{3})_(?P<posture>sit|sup)_"
    r"(?P<site>Aor|Pul|Tri|Mit))[\d_]*",
    re.ASCII | re.IGNORECASE,
)
DIAGNOSES = ("AS", "AR", "MR", "MS")
POSTURES = {"sit": "sitting", "sup": "lying"}
METADATA_STEM = "additional_metadata"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")


def read(survey: Survey) -> None:
    folders: dict[Path, list[tuple[Path, re.Match[str]]]] = defaultdict(list)
    for path in survey.unsettled():
        if match := NAME.fullmatch(path.stem):
            folders[path.parent].append((path, match))
    for folder, files in folders.items():
        places = (folder.parent, folder)
        if not (patients := _patients(survey, places, (folder.name, "train"), *DIAGNOSES, "N")):
            continue
        survey.recognise(SOURCE)
        metadata = _patients(survey, places, (METADATA_STEM,), "Age")
        for path, match in files:
            number = int(match["patient"])
            if number in patients:
                _add(survey, path, match, patients[number] | metadata.get(number, {}))
            else:
                survey.skip(path, "Its patient has no row in the table.")
        present = {match["listed"].lower() for _, match in files}
        survey.skipped += [
            Skip(name, "The table lists it, but there is no such file.")
            for patient in patients.values()
            for name in patient.values()
            if NAME.fullmatch(name) and name.lower() not in present
        ]


def _patients(
    survey: Survey, places: tuple[Path, ...], stems: tuple[str, ...], *columns: str
) -> dict[int, Patient]:
    """The rows of the first table that has the `columns`, by the patient's number."""
    names = {f"{stem}{suffix}".lower() for stem in stems for suffix in TABLE_SUFFIXES}
    for place in places:
        for path in sorted(item for item in place.iterdir() if item.name.lower() in names):
            try:
                rows = list(read_table(path, "patient_id", *columns).records())
            except DatasetError as error:
                survey.warn(path, str(error))
                continue
            survey.understood.add(path)
            numbers = (re.search(r"\d{1,9}", row.get("patient id", "")) for row in rows)
            return {int(found[0]): row for found, row in zip(numbers, rows, strict=True) if found}
    return {}


def _add(survey: Survey, path: Path, match: re.Match[str], patient: Patient) -> None:
    diagnoses = [name for name in DIAGNOSES if whole_number(patient[name.lower()]) == 1]
    if bool(diagnoses) == (whole_number(patient["n"]) == 1):
        fault = "both a diagnosis and N" if diagnoses else "neither a diagnosis nor N"
        survey.skip(path, f"Its patient's row marks {fault}.")
        return
    extra = {name: text for name, text in patient.items() if not name.startswith("recording")}
    survey.add(
        path,
        source=SOURCE,
        person=f"{SOURCE}-{match['patient']}",
        label="abnormal" if diagnoses else "normal",
        diagnosis="+".join(diagnoses),
        site=site_of(match["site"]),
        age_group=_age_group(known(patient.get("age", ""))),
        extra={name: text for name, text in extra.items() if name and known(text)}
        | {"posture": POSTURES[match["posture"].lower()]},
    )


def _age_group(band: str) -> str:
    """Ages are given by decade. Nearly everyone is an adult, and 10 to 19 fits no one group."""
    return (age_group_of(band) or "") if band else "adult"
