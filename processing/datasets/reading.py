"""Detecting the layouts under a path."""

import os
from pathlib import Path

from processing.datasets.dataset import Dataset, DatasetError, Skip
from processing.datasets.layouts import bmd_hs, circor, classes, pascal, physionet, table
from processing.datasets.survey import Survey

KNOWN_LAYOUTS = (
    "Lubdub reads PhysioNet 2016, CirCor, PASCAL and BMD-HS as published, a folder for each class "
    '(such as "normal" and "murmur"), or a CSV or xlsx table with "file" and "label" columns.'
)
UNLISTED = "It has no label: no table lists it, and its folder is not named after a class."
MAX_FAULTS_IN_MESSAGE = 3


def read_dataset(path: str | os.PathLike[str]) -> Dataset:
    """Every labelled recording under a folder, or in one table. No audio is decoded.

    Each recording that is found ends up in `entries`, or in `skipped` with its reason.
    Raises `DatasetError` when nothing there is a data set.
    """
    try:
        return _read(_checked(path))
    except OSError as error:
        raise DatasetError(f"{os.fspath(path)} cannot be read: {error.strerror}.") from error


def _read(target: Path) -> Dataset:
    survey = Survey(target if target.is_dir() else target.parent)
    tables = table.candidates(survey)
    if target.is_file():
        tables = [] if table.PUBLISHED.fullmatch(target.name) else [target]
    faults = [fault for candidate in tables if (fault := table.read(survey, candidate))]
    above = survey.root.parent / table.MANIFEST_FILE
    if not survey.layouts and survey.audio and above.is_file():
        table.read(survey, above)
    if target.is_dir() or not survey.layouts:
        for layout in (physionet, circor, pascal, bmd_hs, classes):
            layout.read(survey)
    if not survey.layouts:
        raise DatasetError(_why_nothing(survey, faults))
    understood = set(map(survey.name, survey.understood))
    faults = [fault for fault in faults if fault.file not in understood]
    unlisted = survey.unsettled()
    for audio in unlisted:
        survey.skip(audio, UNLISTED)
    # A table that was not understood matters if it may have been meant to give labels.
    warnings = survey.warnings + (faults if unlisted or "folders" in survey.layouts else [])
    layouts = "+".join(survey.layouts)
    return Dataset(layouts, list(survey.entries.values()), survey.skipped, warnings)


def _checked(path: str | os.PathLike[str]) -> Path:
    if not Path(path).exists():
        raise DatasetError(f"{os.fspath(path)} does not exist.")
    target = Path(path).resolve()
    if target.is_dir() or (target.is_file() and target.suffix.lower() in table.SUFFIXES):
        return target
    advice = "Unpack it first." if target.suffix.lower() == ".zip" else KNOWN_LAYOUTS
    raise DatasetError(f"{target.name} is not a folder or a table. {advice}")


def _why_nothing(survey: Survey, faults: list[Skip]) -> str:
    if not survey.audio:
        return "No audio files were found there."
    shown = (faults + survey.warnings)[:MAX_FAULTS_IN_MESSAGE]
    causes = [f"{fault.file}: {fault.reason}" for fault in shown]
    return " ".join(["Audio was found, but no labels for it.", *causes, KNOWN_LAYOUTS])
