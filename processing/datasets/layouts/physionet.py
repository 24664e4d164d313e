"""PhysioNet/CinC Challenge 2016: six collections, each with a REFERENCE.csv, and one appendix."""

import re
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.entry import StateSpan
from processing.datasets.matlab import read_cells
from processing.datasets.segmentations import INVALID, STATES
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import whole_number, word_key
from processing.datasets.tables.table_files import headerless_table, read_table

RECORD = re.compile(r"[a-f][0-9]{4,5}")
LABELS = {-1: "normal", 1: "abnormal"}
QUALITIES: dict[int | None, str] = {1: "good", 0: "poor"}
# What is left of an original name without the number of the take.
PERSON = re.compile(r"C\d+(?=S\d)|S\d+(?=f\d)|id\d+|a\d+")
STATE_CODES = {name: code for code, name in STATES.items()}
RATE_HZ = 2000


def read(survey: Survey) -> None:
    folders: dict[Path, dict[str, Path]] = defaultdict(dict)
    for path in survey.unsettled():
        if RECORD.fullmatch(path.stem):
            folders[path.parent][path.stem] = path
    seen: set[tuple[Path, str]] = set()
    # The validation folder, which sorts last, repeats recordings of the training folders.
    for folder, files in sorted(folders.items()):
        if not (references := _read_references(survey, folder)):
            continue
        survey.recognise("physionet2016")
        appendix = _read_appendix(survey, folder)
        for record, path in files.items():
            if (folder.parent, record) in seen:
                survey.skip(path, "It repeats a recording of a training folder.")
            else:
                _add(survey, path, references.get(record, {}), appendix.get(record, {}))
            seen.add((folder.parent, record))
        for record in sorted(references.keys() - files.keys()):
            name = survey.name(folder / f"{record}.wav")
            survey.skipped.append(Skip(name, "REFERENCE.csv lists it, but there is no such file."))


def _read_references(survey: Survey, folder: Path) -> dict[str, dict[str, str]]:
    """Each record's label and, where it is given, quality. REFERENCE.csv has the last word."""
    references: dict[str, dict[str, str]] = {}
    for path in filter(Path.is_file, (folder / "REFERENCE-SQI.csv", folder / "REFERENCE.csv")):
        try:
            table = headerless_table(path, ["record", "label", "quality"], _is_reference)
        except DatasetError as error:
            survey.warn(path, str(error))
            continue
        for row in table.records() if table else ():
            if RECORD.fullmatch(record := row["record"].lower()):
                given = {name: text for name, text in row.items() if text or name == "label"}
                references.setdefault(record, {}).update(given)
    return references


def _is_reference(cells: list[str]) -> bool:
    return len(cells) > 1 and bool(RECORD.fullmatch(cells[0].lower()))


def _read_appendix(survey: Survey, folder: Path) -> dict[str, dict[str, str]]:
    for place in (
        folder.parent / "annotations",
        folder.parent,
        folder.parent.parent / "annotations",
    ):
        for path in place.glob("Online?Appendix*.csv"):
            try:
                rows = read_table(path, "Challenge record name", "Original record name").records()
                return {row.get("challenge record name", "").lower(): row for row in rows}
            except DatasetError as error:
                survey.warn(path, str(error))
    survey.warn(folder, "The annotations' appendix is missing, so each file counts as a person.")
    return {}


def _add(survey: Survey, path: Path, reference: dict[str, str], row: dict[str, str]) -> None:
    text = reference.get("label", "")
    code = whole_number(text)
    if code is None or code not in LABELS:
        fault = f'gives the label "{text}", not -1 or 1' if text else "gives it no label"
        survey.skip(path, f"REFERENCE.csv {fault}.")
        return
    source = f"physionet-{path.stem[0]}"
    survey.add(
        path,
        source=source,
        person=f"{source}-{_person(path.stem, code, row)}",
        label=LABELS[code],
        quality=QUALITIES.get(whole_number(reference.get("quality", "")), ""),
        diagnosis=row.get("diagnosis", ""),
        states=_read_states(survey, path),
        # Some column names go on to explain their codes, for hundreds of characters.
        extra={re.sub(r" \([^=]*=.*", "", name): text for name, text in row.items() if text},
    )


def _person(record: str, label_code: int, row: dict[str, str]) -> str:
    if record.startswith("e"):
        # Its files are pieces of longer recordings, which are numbered within each class.
        raw = whole_number(row.get("# raw record", ""))
        return record if raw is None else f"{label_code}r{raw}"
    original = row.get("original record name") or record
    match = None if record.startswith("d") else PERSON.match(original)
    return match[0] if match else original


def _read_states(survey: Survey, audio: Path) -> tuple[StateSpan, ...]:
    record = audio.stem
    within = f"annotations/hand_corrected/training-{record[0]}_StateAns/{record}_StateAns.mat"
    path = next((top / within for top in audio.parents[1:3] if (top / within).is_file()), None)
    if path is None:
        return ()
    try:
        positions, names = read_cells(path)
        marks = list(zip(positions, names, strict=True))
    except ValueError:
        survey.warn(path, INVALID)
        return ()
    spans, in_noise = [], False
    for (start, name), (end, _) in pairwise(marks):
        in_noise = name == "(N" or (in_noise and name != "N)")
        state = STATE_CODES.get(word_key(name))
        # Positions count from 1. The state that is under way there began before the recording.
        if state and not in_noise and 1 < start < end:
            spans.append(StateSpan((start - 1) / RATE_HZ, (end - 1) / RATE_HZ, state))
    return tuple(spans)
