"""Tables as people save them: any encoding or separator, a workbook, a title, blank rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from processing.datasets.dataset import DatasetError
from processing.datasets.tables.cells import plain_cell, word_key
from processing.datasets.tables.encodings import decode_text, read_bytes
from processing.datasets.tables.grids import Grid, sheet_grids, text_grids

# Titles and notes above a header are never longer.
MAX_ROWS_ABOVE_HEADER = 50
ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    header: list[str]
    header_row_number: int
    rows: Iterator[tuple[int, list[str]]]
    """The rows under the header, untrimmed, with their numbers as an editor shows them."""
    assumed_code_page: str | None

    def cells(self) -> Iterator[tuple[int, list[str]]]:
        """Trimmed rows, at least as long as the header. Blank rows and repeated headers go."""
        for row_number, row in self.rows:
            cells = [plain_cell(cell) for cell in row] + [""] * (len(self.header) - len(row))
            if any(cells) and cells != self.header:
                yield row_number, cells

    def records(self) -> Iterator[dict[str, str]]:
        """Rows by lower-case column name, with single spaces for underscores."""
        names = [" ".join(name.lower().replace("_", " ").split()) for name in self.header]
        return (dict(zip(names, cells, strict=False)) for _, cells in self.cells())


def find_tables(
    path: Path, is_header: Callable[[list[str]], bool], hints: Sequence[str] = ()
) -> Iterator[Table]:
    """The table in a text file, or one for each sheet of a workbook, where a header is found."""
    grids, assumed_code_page, is_workbook = _grids(path, hints)
    return islice(_with_header(grids, is_header, assumed_code_page), None if is_workbook else 1)


def guess_table(
    path: Path, is_name: Callable[[str], bool], hints: Sequence[str] = ()
) -> Table | None:
    """The table around the first row with a cell that `is_name` accepts.

    Its header is the first row above that is as full. With none, the columns are numbered.
    """
    grids, assumed_code_page, _ = _grids(path, hints)
    for grid in grids:
        rows = enumerate(grid, start=1)
        above: list[tuple[int, list[str]]] = []
        for row_number, row in islice(
            (each for each in rows if any(each[1])), MAX_ROWS_ABOVE_HEADER
        ):
            cells = [plain_cell(cell) for cell in row]
            above.append((row_number, cells))
            filled = sum(map(bool, cells))
            if filled < 2 or not any(map(is_name, cells)):
                continue
            at = next(at for at, (_, each) in enumerate(above) if sum(map(bool, each)) >= filled)
            if at == len(above) - 1:
                header = [f"Column {place}" for place in range(1, len(cells) + 1)]
                return Table(header, 0, chain(above[at:], rows), assumed_code_page)
            return Table(
                above[at][1], above[at][0], chain(above[at + 1 :], rows), assumed_code_page
            )
    return None


def _grids(path: Path, hints: Sequence[str]) -> tuple[Iterator[Grid], str | None, bool]:
    """With the code page if one was assumed, and whether they are the sheets of a workbook."""
    data = read_bytes(path)
    if data.startswith(OLD_EXCEL_MARK):
        raise DatasetError("This is an old or locked Excel file. Save it as xlsx or CSV.")
    if data.startswith(ZIP_MARK):
        return sheet_grids(data), None, True
    text, assumed_code_page = decode_text(data, hints)
    return text_grids(text), assumed_code_page, False


def read_table(path: Path, *columns: str) -> Table:
    """The first table that has all of the `columns`, however they are spelled."""
    wanted = set(map(word_key, columns))
    for table in find_tables(path, lambda cells: wanted <= set(map(word_key, cells))):
        return table
    raise DatasetError(f"No row names the columns {', '.join(columns)}.")


def _with_header(
    grids: Iterator[Grid], is_header: Callable[[list[str]], bool], assumed_code_page: str | None
) -> Iterator[Table]:
    for grid in grids:
        rows = enumerate(grid, start=1)
        filled = (numbered for numbered in rows if any(numbered[1]))
        for row_number, row in islice(filled, MAX_ROWS_ABOVE_HEADER):
            if is_header(header := [plain_cell(cell) for cell in row]):
                yield Table(header, row_number, rows, assumed_code_page)
                break


def headerless_table(
    path: Path, header: list[str], is_row: Callable[[list[str]], bool], hints: Sequence[str] = ()
) -> Table | None:
    """A table that has no header, from the first row that `is_row` accepts."""
    for found in find_tables(path, is_row, hints):
        rows = chain([(found.header_row_number, found.header)], found.rows)
        return Table(header, 0, rows, found.assumed_code_page)
    return None
