"""The ways to see a file as rows of cells: by each separator, or by each sheet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice

from processing.datasets.dataset import DatasetError
from processing.datasets.tables.encodings import MAX_TABLE_BYTES

Grid = Iterator[list[str]]

SEPARATORS = ",;\t|"
# A quote that stays open for longer was typed by mistake.
MAX_LINES_IN_A_ROW = 50
MAX_SHEET_ROWS = 200_000
MAX_SHEET_COLUMNS = 200


def text_grids(text: str) -> Iterator[Grid]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for separator in SEPARATORS:
        yield _split(lines, separator)


def _split(lines: list[str], separator: str) -> Grid:
    at = 0
    while at < len(lines):
        if '"' in lines[at]:
            cells, used = _split_quoted(lines[at : at + MAX_LINES_IN_A_ROW], separator)
        else:
            cells, used = lines[at].split(separator), 1
        yield cells
        # One row for each line keeps row numbers those of a text editor.
        for _ in range(used - 1):
            yield []
        at += used


def _split_quoted(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The first row and how many lines it takes. A stray quote spoils only its own line."""
    for strict, source in ((True, lines), (False, lines[:1])):
        reader = csv.reader(
            (f"{line}\n" for line in source),
            delimiter=separator,
            skipinitialspace=True,
            strict=strict,
        )
        try:
            return next(reader), reader.line_num
        except csv.Error:
            continue
    return lines[0].split(separator), 1


def sheet_grids(data: bytes) -> Iterator[Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _read_sheets(data)
    except DatasetError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise.
        raise DatasetError("The workbook is damaged. Save it again as xlsx or CSV.") from error
    return map(iter, sheets)


def _read_sheets(data: bytes) -> list[list[list[str]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
            raise DatasetError(f"The workbook unpacks to more than {MAX_TABLE_BYTES >> 20} MB.")
    sheets = []
    rows_left = MAX_SHEET_ROWS
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
        if sheet.sheet_state != "visible":
            continue
        # Some programs write a wrong size, which would hide rows.
        sheet.reset_dimensions()
        rows = sheet.iter_rows(values_only=True)
        sheets.append([_texts(row) for row in islice(rows, rows_left)])
        rows_left -= len(sheets[-1])
        if any(any(row) for row in islice(rows, MAX_SHEET_ROWS)):
            raise DatasetError(f"The workbook has more than {MAX_SHEET_ROWS:,} rows. Use CSV.")
    return sheets


def _texts(row: tuple[object, ...]) -> list[str]:
    return [
        "" if value is None else re.sub(r"^(\d+)\.0$", r"\1", str(value))
        for value in row[:MAX_SHEET_COLUMNS]
    ]
