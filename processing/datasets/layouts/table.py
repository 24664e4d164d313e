"""A table beside the audio: a manifest, as the corpus and exports have, or a curator's own."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from processing.datasets import segmentations
from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.layouts.rows import Listing, RowReader
from processing.datasets.locating import Locator
from processing.datasets.segmentations import Mark
from processing.datasets.stamp import CHECKSUM_FILE, checksum, read_checksums
from processing.datasets.survey import Survey
from processing.datasets.tables.columns import is_file_and_label, is_header, read_header
from processing.datasets.tables.table_files import Table, find_tables, headerless_table

MANIFEST_FILE = "manifest.csv"
SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".numbers"}
STATES_FILE = re.compile(r"(?i)states\.csv(\.gz)?")
SOUNDS_FILE = re.compile(r"(?i)(.*[-_])?sounds\.csv")
# The public sets' own tables and notes, which their readers understand better.
PUBLISHED = re.compile(
    r"(?i)set_[ab](_timing)?\.csv|online.appendix.*|reference[-_].*sqi\.csv|\d+\.txt|states\.csv"
)
NO_HEADER = 'No row names both a column of files ("file") and one of labels ("label").'


def candidates(survey: Survey) -> list[Path]:
    """Files that may list recordings, manifests first since they give the folds."""
    annotations = {(path.parent, path.stem) for path in survey.audio}
    tables = [
        path
        for path in survey.files
        if path.suffix.lower() in SUFFIXES
        and not PUBLISHED.fullmatch(path.name)
        and (path.parent, path.stem) not in annotations
    ]
    return sorted(tables, key=lambda path: not _is_manifest(path))


def read(survey: Survey, path: Path) -> Skip | None:
    """Add the recordings that a table lists, or say why it is not such a table."""
    try:
        tables = [(table, read_header(table.header)) for table in _tables_in(survey, path)]
    except DatasetError as error:
        return Skip(survey.name(path), str(error))
    if not tables:
        return Skip(survey.name(path), NO_HEADER)
    survey.recognise("manifest" if _is_manifest(path) else "table")
    listing = _listing(survey, path)
    for table, columns in tables:
        if table.assumed_code_page:
            advice = "If names or notes look wrong, save it as CSV UTF-8."
            survey.warn(path, f"It is not UTF-8, and was read as Western European text. {advice}")
        RowReader(survey, listing, columns).read(list(table.cells()))
    return None


def _tables_in(survey: Survey, path: Path) -> list[Table]:
    hints = [audio.stem for audio in survey.audio]
    if tables := list(find_tables(path, is_header, hints)):
        return tables
    is_row = partial(is_file_and_label, stems=set(hints))
    bare = headerless_table(path, ["file", "label"], is_row, hints)
    return [bare] if bare else []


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
