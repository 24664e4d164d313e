"""A table beside the audio: a manifest, as the corpus and exports have, or a curator's own."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from processing.datasets import segmentations
from processing.datasets.dataset import DatasetError, Skip, TableOutline
from processing.datasets.formats import audacity, label_studio
from processing.datasets.layouts.rows import Listing, RowReader
from processing.datasets.layouts.sheets import Sheet, sheets_in
from processing.datasets.locating import Locator
from processing.datasets.segmentations import Mark
from processing.datasets.stamp import CHECKSUM_FILE, STAMP_FILE, checksum, read_checksums
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.columns import VAGUE, Columns, meanings_of, read_header
from processing.datasets.tables.mapping import MAPPING_FILE
from processing.datasets.tables.outline import outline_columns

MANIFEST_FILE = "manifest.csv"
SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".numbers"}
SUFFIXES |= label_studio.SUFFIXES
STATES_FILE = re.compile(r"(?i)states\.csv(\.gz)?")
SOUNDS_FILE = re.compile(r"(?i)(.*[-_])?sounds\.csv")
# The public sets' own tables and notes, which their readers understand better.
PUBLISHED = re.compile(
    r"(?i)set_[ab](_timing)?\.csv|online.appendix.*|reference[-_].*sqi\.csv|\d+\.txt|states\.csv"
)
NO_HEADER = 'No row names both a column of files ("file") and one of labels ("label").'
SPLIT_RISK = "so each file counts as a person, and one person can land on both sides of a test."


def candidates(survey: Survey) -> list[Path]:
    """Files that may list recordings, manifests first since they give the folds."""
    annotations = {(path.parent, path.stem) for path in survey.audio}
    tracks = set(audacity.tracks(survey).values())
    tables = [
        path
        for path in survey.files
        if path.suffix.lower() in SUFFIXES
        and not PUBLISHED.fullmatch(path.name)
        and path.name not in (STAMP_FILE, MAPPING_FILE)
        and (path.parent, path.stem) not in annotations
        and path not in tracks
    ]
    return sorted(tables, key=lambda path: not _is_manifest(path))


def read(survey: Survey, path: Path, *, needs_labels: bool = True) -> Skip | None:
    """Add the recordings that a table lists, or say why it is not such a table."""
    try:
        sheets = sheets_in(survey, path)
        outline = survey.outlines[path] = _outline(survey, path, sheets)
        read = [(sheet, read_header(sheet.header, sheet.mapping)) for sheet in sheets]
    except DatasetError as error:
        return Skip(survey.name(path), str(error))
    read = [(s, each) for s, each in read if each.files and (each.has_labels or not needs_labels)]
    if not read:
        return Skip(survey.name(path), NO_HEADER)
    survey.recognise("manifest" if _is_manifest(path) else read[0][0].layout)
    listing = _listing(survey, path)
    for sheet, columns in read:
        if sheet.assumed_code_page:
            advice = "If names or notes look wrong, save it as CSV UTF-8."
            survey.warn(path, f"It is not UTF-8, and was read as Western European text. {advice}")
        reader = RowReader(survey, listing, columns, sheet.regions)
        reader.read(sheet.rows)
        outline.values.extend(reader.outline(sheet.rows))
        if doubt := _doubt_about_people(sheet, columns):
            survey.warn(path, doubt)
    if listing.checksums is not None:
        del survey.outlines[path]
    return None


def _outline(survey: Survey, path: Path, sheets: list[Sheet]) -> TableOutline:
    columns = [
        column
        for sheet in sheets
        for column in outline_columns(
            sheet.header, meanings_of(sheet.header, sheet.mapping), [row for _, row in sheet.rows]
        )
    ]
    return TableOutline(survey.name(path), columns, [])


def _doubt_about_people(sheet: Sheet, columns: Columns) -> str:
    if len(columns.files) > 1:
        return (
            "" if "person" in columns.places else "No column names the person, so each row is one."
        )
    if (place := columns.places.get("person")) is None:
        return f'No column names the person, {SPLIT_RISK} Add one called "person".'
    heading, ids = sheet.header[place], [cells[place] for _, cells in sheet.rows]
    is_guess = word_key(heading) in VAGUE and sheet.mapping.meaning(heading) is None
    if is_guess and len(set(ids)) == len(ids) > 1:
        return f'"{heading}" was taken for the person, but differs in every row, {SPLIT_RISK}'
    return ""


def _is_manifest(path: Path) -> bool:
    return path.stem.lower() == "manifest"


def _listing(survey: Survey, path: Path) -> Listing:
    locator = Locator(survey, path.parent)
    beside = sorted(item for item in path.parent.iterdir() if item.is_file() and item != path)
    state_files = [item for item in beside if STATES_FILE.fullmatch(item.name)][:1]
    sound_files = [item for item in beside if SOUNDS_FILE.fullmatch(item.name)]
    checksums = read_checksums(path.parent) if _is_manifest(path) else None
    for table in (path, *state_files, *sound_files):
        if checksums is not None and checksums.get(table) != checksum(table):
            survey.warn(table, f"It has changed since it was exported: see {CHECKSUM_FILE}.")
    states = _marks(
        survey, locator, state_files, segmentations.STATE_COLUMNS, segmentations.state_span
    )
    sounds = _marks(
        survey, locator, sound_files, segmentations.SOUND_COLUMNS, segmentations.heart_sound
    )
    return Listing(path, _is_manifest(path), locator, states, sounds, checksums)


def _marks(
    survey: Survey,
    locator: Locator,
    tables: list[Path],
    columns: Sequence[str],
    parse: Callable[..., Mark],
) -> dict[Path, list[Mark]]:
    by_path: dict[Path, list[Mark]] = defaultdict(list)
    for table in tables:
        for file, marks in segmentations.read_marks(survey, table, columns, parse).items():
            # The row that lists a missing file reports it.
            with suppress(DatasetError):
                by_path[locator.find(file)] += marks
    return by_path
