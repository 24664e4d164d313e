"""Finding the header and rows of a table of recordings, whichever tool wrote it."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PureWindowsPath

from processing.audio.readers.containers import SUFFIXES
from processing.datasets.formats import label_studio
from processing.datasets.formats.regions import Region
from processing.datasets.locating import path_in_address
from processing.datasets.survey import Survey
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.columns import VAGUE, is_file_and_label, is_header, meanings_of
from processing.datasets.tables.mapping import MAPPING_FILE, NO_MAPPING, TableMapping, read_mapping
from processing.datasets.tables.outline import ROWS_SAMPLED
from processing.datasets.tables.spellings import SITES, known
from processing.datasets.tables.table_files import Table, find_tables, guess_table, headerless_table


@dataclass(frozen=True)
class Sheet:
    header: list[str]
    rows: list[tuple[int, list[str]]]
    assumed_code_page: str | None = None
    layout: str = "table"
    regions: dict[int, list[Region]] = field(default_factory=dict)
    """By the number of the row."""
    mapping: TableMapping = NO_MAPPING


def sheets_in(survey: Survey, path: Path) -> list[Sheet]:
    """Those that list recordings, even if their columns are not understood."""
    mapping = survey.mapping
    if mapping is None:
        beside = path.with_name(MAPPING_FILE)
        mapping = read_mapping(beside) if beside.is_file() else NO_MAPPING
    if path.suffix.lower() in label_studio.SUFFIXES:
        sheets = [_exported(label_studio.from_json(path, survey.stems))]
    else:
        sheets = [_sheet(table) for table in _tables_in(survey, path, mapping)]
    sheets = [replace(each, mapping=_with_files(survey, each, mapping)) for each in sheets]
    if path.suffix.lower() in label_studio.SUFFIXES:
        return [each for each in sheets if _file_headings(each.header, each.mapping)]
    return sheets


def _tables_in(survey: Survey, path: Path, mapping: TableMapping) -> list[Table]:
    def is_known(cells: list[str]) -> bool:
        return is_header(cells, mapping) or label_studio.is_header(cells)

    if tables := list(find_tables(path, is_known, survey.stems)):
        return tables
    is_pair = partial(is_file_and_label, stems=survey.stem_set)
    guessed = guess_table(path, lambda cell: _names_audio(survey, cell, True), survey.stems)
    if guessed is None or not guessed.header_row_number:
        guessed = headerless_table(path, ["file", "label"], is_pair, survey.stems) or guessed
    return [guessed] if guessed else []


def _sheet(table: Table) -> Sheet:
    if label_studio.is_header(table.header):
        sheet = _exported(label_studio.from_table(table))
        return replace(sheet, assumed_code_page=table.assumed_code_page)
    return Sheet(table.header, list(table.cells()), table.assumed_code_page)


def _exported(export: label_studio.Export) -> Sheet:
    return Sheet(export.header, export.rows, layout="label-studio", regions=export.regions)


def _with_files(survey: Survey, sheet: Sheet, mapping: TableMapping) -> TableMapping:
    """Where no heading says which columns hold files, their cells do."""
    if any(word_key(name) not in VAGUE for name in _file_headings(sheet.header, mapping)):
        return mapping
    headings = []
    for at, heading in enumerate(sheet.header):
        cells = [row[at] for _, row in sheet.rows[:ROWS_SAMPLED] if known(row[at])]
        if heading and 2 * sum(_names_audio(survey, cell, False) for cell in cells) > len(cells):
            headings.append(heading)
    sites = {name: SITES.get(key) if len(key := word_key(name)) > 1 else "" for name in headings}
    return mapping.over({name: f"file:{site}" if site else "file" for name, site in sites.items()})


def _file_headings(header: list[str], mapping: TableMapping) -> list[str]:
    meanings = zip(header, meanings_of(header, mapping), strict=True)
    return [heading for heading, meaning in meanings if meaning.startswith("file")]


def _names_audio(survey: Survey, cell: str, may_be_a_number: bool) -> bool:
    """A bare number is as likely to be an age or a label as the name of 1.wav."""
    if cell in survey.stem_set:
        return may_be_a_number or not cell.isdigit()
    return "." in cell and PureWindowsPath(path_in_address(cell)).suffix.lower() in SUFFIXES
