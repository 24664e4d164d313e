"""Reading a text file in whatever encoding it was saved."""

import codecs
import gzip
import unicodedata
import zlib
from collections.abc import Sequence
from pathlib import Path

from processing.datasets.dataset import DatasetError

# The segmentations of 50,000 recordings fit.
MAX_TABLE_BYTES = 128 * 2**20
# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = (
    *("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255"),
    *("cp1256", "cp1257", "cp874", "cp932", "gb18030", "cp949", "cp950"),
    *("cp866", "cp852", "cp857", "cp737", "cp775", "cp862", "cp720", "cp437", "cp1258"),
)
# Enough names to tell code pages apart, and few enough to search a long table for.
MAX_HINTS = 50


def read_bytes(path: Path) -> bytes:
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            data = file.read(MAX_TABLE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise DatasetError("The file is missing, damaged or cannot be opened.") from error
    if len(data) > MAX_TABLE_BYTES:
        raise DatasetError(f"The table is larger than {MAX_TABLE_BYTES >> 20} MB.")
    return data


def decode_text(data: bytes, hints: Sequence[str] = ()) -> tuple[str, str | None]:
    """The text, and the code page if one had to be assumed.

    A code page leaves no mark, so the one that spells most of the `hints` wins: these are words
    that the text is expected to hold, such as file names.
    """
    for mark, encoding in MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, "replace"), None
    for start, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if data[start::2].count(0) > len(data) / 4:
            return data.decode(encoding, "replace"), None
    # A code page almost never spells valid UTF-8 by chance, so one stray byte does not make it one.
    text = data.decode(errors="replace")
    if 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore")):
        return text, None
    words = [unicodedata.normalize("NFC", hint) for hint in hints if not hint.isascii()]
    found = {page: _count(words[:MAX_HINTS], data, page) for page in CODE_PAGES}
    best = max(found, key=found.__getitem__)
    return data.decode(best, "replace"), None if found[best] else best


def read_lines(path: Path) -> list[str]:
    return decode_text(read_bytes(path))[0].splitlines()


def _count(words: list[str], data: bytes, code_page: str) -> int:
    text = unicodedata.normalize(
        "NFC", data.decode(code_page, "replace") if words else ""
    ).casefold()
    return sum(word.casefold() in text for word in words)
