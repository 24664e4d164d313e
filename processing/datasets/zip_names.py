"""The names in a zip. Windows writes them in its own code page, and does not say which."""

import math
import re
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import PureWindowsPath
from urllib.parse import unquote

from processing.datasets.dataset import DatasetError
from processing.datasets.tables.encodings import decode_text
from processing.datasets.tables.grids import sheet_grids
from processing.datasets.tables.table_files import ZIP_MARK

UTF8_FLAG = 0x800
# An extra field with a version, a checksum of the old name, and the name in UTF-8.
UNICODE_PATH = 0x7075
# Enough to tell code pages apart.
MAX_WORDS = 50
MAX_TABLE_CHARACTERS = 2**22
# Costs are negative log probabilities.
STRANGE_LETTER_COST = 12
RANK_COST = 0.3


@dataclass(frozen=True)
class Script:
    """Windows uses one code page for zips, and in most countries another for text files."""

    zip_pages: tuple[str, ...]
    text_page: str
    letters: str
    """The common ones beyond ASCII, in lower case."""
    is_latin: bool = False


def _between(page: str, first: int, last: int) -> str:
    """The characters with these two-byte codes, where East Asian pages keep their common ones."""
    return "".join(
        text
        for code in range(first, last + 1)
        if len(text := code.to_bytes(2).decode(page, "replace")) == 1 and text.isalpha()
    )


@cache
def _scripts() -> list[Script]:
    """The more widely used come first."""
    return [
        Script(("cp850", "cp437"), "cp1252", "àáâãäåæçèéêëíîïñóôõöøúûüßòù", is_latin=True),
        Script(("gbk",), "gbk", _between("gbk", 0xB0A1, 0xD7F9)),
        Script(("cp866", "cp855"), "cp1251", "".join(map(chr, range(0x430, 0x458)))),
        Script(("cp932",), "cp932", _between("cp932", 0x815B, 0x9872)),
        Script(("cp949",), "cp949", _between("euc_kr", 0xB0A1, 0xC8FE)),
        Script(("cp950",), "cp950", _between("cp950", 0xA440, 0xC67E)),
        Script(("cp852",), "cp1250", "áäąăâćčďđéęěíîłńňóöőřśšşţťúüůűýźżž", is_latin=True),
        Script(("cp857",), "cp1254", "âçğ\u0131öşü\u0130", is_latin=True),
        Script(("cp720",), "cp1256", "".join(map(chr, range(0x621, 0x64B)))),
        Script(("cp737", "cp869"), "cp1253", "".join(map(chr, range(0x3AC, 0x3CF)))),
        Script(("cp862",), "cp1255", "".join(map(chr, range(0x5D0, 0x5EB)))),
        Script(("cp775",), "cp1257", "āąäčēėęģīįķļņõöšūųüž", is_latin=True),
        Script(("cp874",), "cp874", "".join(map(chr, range(0xE01, 0xE4D)))),
        Script(
            ("cp1258",), "cp1258", "àáâăđèéêíóôơùúư\u0300\u0301\u0303\u0309\u0323", is_latin=True
        ),
        Script(("cp860", "cp861", "cp863", "cp865"), "cp1252", "", is_latin=True),
    ]


def member_names(
    members: list[zipfile.ZipInfo], read_tables: Callable[[], Iterable[bytes]]
) -> list[str]:
    """In the code page under which the zip's tables list most names, or else the likeliest."""
    names = [_stated_name(member) for member in members]
    raw = [
        each.filename.encode("cp437") for each, name in zip(members, names, strict=True) if not name
    ]
    try:
        # macOS and Info-ZIP write UTF-8 without saying so.
        decoded = [name.decode() for name in raw]
    except UnicodeError:
        page = _code_page(raw, list(read_tables()))
        decoded = [name.decode(page, "replace") for name in raw]
    guessed = iter(decoded)
    return [name or next(guessed) for name in names]


def _stated_name(member: zipfile.ZipInfo) -> str:
    """Empty if the zip gives it only in a code page."""
    name = member.filename
    # From Python 3.12, zipfile itself takes the name from the Unicode field.
    if member.flag_bits & UTF8_FLAG or name.isascii() or name != member.orig_filename:
        return name
    extra = member.extra
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == UNICODE_PATH and field[1:5] == struct.pack(
            "<I", zlib.crc32(name.encode("cp437"))
        ):
            return field[5:].decode(errors="replace").partition("\0")[0]
    return ""


def _code_page(names: list[bytes], tables: list[bytes]) -> str:
    listed = _unicode_text(tables)
    sample = names[:: math.ceil(len(names) / MAX_WORDS)]
    scores = {}
    for rank, script in enumerate(_scripts()):
        texts = (
            table[:MAX_TABLE_CHARACTERS].decode(script.text_page, "replace") for table in tables
        )
        text = listed + _folded("\n".join(texts))
        for place, page in enumerate(dict.fromkeys((*script.zip_pages, script.text_page))):
            spelled = [_words(name.decode(page, "replace")) for name in sample]
            words = {word for name in spelled for word in name}
            cost = sum(_cost(word, script) for word in words) + RANK_COST * rank + place
            # A table in a code page matches whenever the bytes are the same, which proves less.
            scores[page, rank] = (_found(spelled, listed), _found(spelled, text), -cost)
    return max(scores, key=scores.__getitem__)[0]


def _words(name: str) -> list[str]:
    """The folders and the stem, where they are not ASCII."""
    parts = PureWindowsPath(name.rpartition(".")[0] or name).parts
    return [part for part in parts if not part.isascii()]


def _found(names: list[list[str]], text: str) -> float:
    """How many of the names the text holds, counting a part of a name as a part."""
    words = {word for name in names for word in name if "\ufffd" not in word}
    held = {word for word in words if _folded(word) in text}
    return sum(len(held.intersection(name)) / len(name) for name in names if name)


def _unicode_text(tables: list[bytes]) -> str:
    """What the tables say whatever the code page, also in workbooks, JSON and web addresses."""
    texts = []
    for table in tables:
        with suppress(DatasetError):
            if table.startswith(ZIP_MARK):
                text = "\n".join(" ".join(row) for grid in sheet_grids(table) for row in grid)
            else:
                text, assumed_page = decode_text(table[:MAX_TABLE_CHARACTERS])
                text = "" if assumed_page else text
            texts.append(text[:MAX_TABLE_CHARACTERS])
    text = re.sub(r"\\u([0-9a-fA-F]{4})", lambda code: chr(int(code[1], 16)), "\n".join(texts))
    return _folded(unquote(text))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold().replace("_", " ")


def _cost(word: str, script: Script) -> float:
    """Accents are scattered among ASCII letters, while other scripts keep apart from them."""
    usual = math.log(len(script.letters) + 1)
    letters = [each for each in word if not each.isascii()]
    cost = sum(
        usual if each in script.letters or each.lower() in script.letters else STRANGE_LETTER_COST
        for each in letters
    )
    mixed = r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][A-Za-z]"
    odd = re.findall(r"[^\x00-\x7f](?=[^\x00-\x7f])" if script.is_latin else mixed, word)
    capitals = sum(a.islower() and b.isupper() for a, b in pairwise(word))
    return cost + STRANGE_LETTER_COST / 3 * (len(odd) + capitals)
