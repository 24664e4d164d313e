"""Detecting the layouts under a path."""

import os
from pathlib import Path

from processing.datasets.dataset import Dataset, DatasetError, NoLabelsError, Skip
from processing.datasets.formats import audacity
from processing.datasets.layouts import bmd_hs, circor, classes, pascal, physionet, table
from processing.datasets.survey import Survey
from processing.datasets.tables.mapping import TableMapping

KNOWN_LAYOUTS = (
    "Lubdub reads PhysioNet 2016, CirCor, PASCAL and BMD-HS as published, Label Studio's exports, "
    'a folder for each class (such as "normal" and "murmur"), or a CSV or xlsx table with "file" '
    'and "label" columns. The columns of any other table can be mapped.'
)
UNLISTED = "It has no label: no table lists it, and its folder is not named after a class."
MAX_FAULTS_IN_MESSAGE = 3


def read_dataset(
    path: str | os.PathLike[str], *, mapping: TableMapping | None = None, unlabelled: bool = False
) -> Dataset:
    """Every labelled recording under a folder, or in one table. No audio is decoded.

    Each recording that is found ends up in `entries`, or in `skipped` with its reason. With
    `unlabelled`, those that have no label are entries too. The path of a WFDB record is its
    header, which `formats.wfdb.as_audio` converts.
    Raises `DatasetError` when nothing there is a data set.
    """
    try:
        target = _checked(path)
        return _read(
            target, Survey(target if target.is_dir() else target.parent, mapping, unlabelled)
        )
    except OSError as error:
        raise DatasetError(f"{os.fspath(path)} cannot be read: {error.strerror}.") from error


def _read(target: Path, survey: Survey) -> Dataset:
    faults = _read_layouts(target, survey)
    if not survey.audio and not survey.layouts:
        raise DatasetError("No audio files were found there.")
    unlisted = survey.unsettled()
    # A table that was not understood matters if it may have been meant to give labels.
    if not (unlisted or survey.anonymous or "folders" in survey.layouts or not survey.layouts):
        survey.understood |= faults.keys()
    faults = {path: fault for path, fault in faults.items() if path not in survey.understood}
    for audio in unlisted:
        if survey.keeps_unlabelled and target.is_dir():
            survey.recognise("unlabelled")
            survey.add_alone(audio, label="")
        else:
            survey.skip(audio, UNLISTED)
    if survey.anonymous:
        count = f"{len(survey.anonymous):,} recordings"
        survey.warn(survey.root, f"Nothing names the person in {count}, {table.SPLIT_RISK}")
    dataset = Dataset(
        "+".join(survey.layouts),
        list(survey.entries.values()),
        survey.skipped,
        [*survey.warnings, *faults.values()],
        [
            each
            for at, each in survey.outlines.items()
            if each.columns and at not in survey.understood
        ],
    )
    if not survey.layouts and not survey.entries:
        raise NoLabelsError(_why_nothing([*faults.values(), *survey.warnings]), dataset)
    return dataset


def _read_layouts(target: Path, survey: Survey) -> dict[Path, Skip]:
    """Returns the tables that were not understood."""
    tables = table.candidates(survey)
    if target.is_file():
        tables = [] if table.PUBLISHED.fullmatch(target.name) else [target]
    faults = {path: fault for path in tables if (fault := table.read(survey, path))}
    above = survey.root.parent / table.MANIFEST_FILE
    if not survey.layouts and survey.audio and above.is_file():
        table.read(survey, above)
    if target.is_dir() or not survey.layouts:
        for layout in (physionet, circor, pascal, bmd_hs, classes):
            layout.read(survey)
    # A table with no labels still says whose the recordings are.
    for path in list(faults) if survey.keeps_unlabelled else ():
        if survey.unsettled() and not table.read(survey, path, needs_labels=False):
            del faults[path]
    audacity.read(survey)
    return faults


def _checked(path: str | os.PathLike[str]) -> Path:
    if not Path(path).exists():
        raise DatasetError(f"{os.fspath(path)} does not exist.")
    target = Path(path).resolve()
    if target.is_dir() or (target.is_file() and target.suffix.lower() in table.SUFFIXES):
        return target
    advice = "Unpack it first." if target.suffix.lower() == ".zip" else KNOWN_LAYOUTS
    raise DatasetError(f"{target.name} is not a folder or a table. {advice}")


def _why_nothing(faults: list[Skip]) -> str:
    causes = [f"{fault.file}: {fault.reason}" for fault in faults[:MAX_FAULTS_IN_MESSAGE]]
    return " ".join(["Audio was found, but no labels for it.", *causes, KNOWN_LAYOUTS])
