"""Just enough of MATLAB's version 5 format to read PhysioNet's cell arrays of states.

SciPy's reader is native code that trusts the file, and these files arrive in uploaded zips.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from processing.datasets.tables.encodings import read_bytes

HEADER_BYTES = 128
# Ten minutes of states take under 1 MB.
MAX_UNPACKED_BYTES = 4 * 2**20
MAX_DEPTH = 6
MATRIX, COMPRESSED = 14, 15
CELL_CLASS, TEXT_CLASS = 1, 4
NUMBER_FORMATS = {1: "b", 2: "B", 3: "h", 4: "H", 5: "i", 6: "I", 7: "f", 9: "d", 12: "q", 13: "Q"}


def read_cells(path: Path) -> tuple[list[float], list[str]]:
    """The numbers and the texts of the first variable, in stored order. Raises `ValueError`."""
    data = read_bytes(path)
    if data[HEADER_BYTES - 2 : HEADER_BYTES] != b"IM":
        raise ValueError("not a little-endian MAT file")
    try:
        values = list(_values(*next(_elements(data[HEADER_BYTES:])), depth=0))
    except (struct.error, zlib.error, LookupError, StopIteration) as error:
        raise ValueError("damaged MAT file") from error
    numbers = [value for value in values if not isinstance(value, str)]
    if not all(map(math.isfinite, numbers)):
        raise ValueError("a position is not a number")
    return numbers, [value for value in values if isinstance(value, str)]


def _elements(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from("<II", data, at)
        if small_size := kind >> 16:
            yield kind & 0xFFFF, data[at + 4 : at + 4 + small_size]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + -size % 8


def _values(kind: int, data: bytes, depth: int) -> Iterator[float | str]:
    if depth > MAX_DEPTH or kind not in (MATRIX, COMPRESSED):
        raise ValueError("not an array of cells")
    if kind == COMPRESSED:
        parts = list(_elements(zlib.decompressobj().decompress(data, MAX_UNPACKED_BYTES)))
    else:
        (_, flags), _shape, _name, *parts = _elements(data)
        if flags[0] == TEXT_CLASS:
            yield parts[0][1].replace(b"\0", b"").decode("ascii").strip()
            return
        if flags[0] != CELL_CLASS:
            yield struct.unpack("<" + NUMBER_FORMATS[parts[0][0]], parts[0][1])[0]
            return
    for part in parts:
        yield from _values(*part, depth=depth + 1)
