"""A person's id, freed of what a spreadsheet does to a number without being asked."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal

from processing.datasets.tables.spellings import known

# Not the full stop: 1.001 is as likely to be the first person of clinic 1.
THOUSANDS_MARKS = ", '\u2019"
NO_DECIMALS = ("", ".0", ".00", ",0", ",00")
WHOLE = re.compile(rf"(\d+|[1-9]\d{{0,2}}([{THOUSANDS_MARKS}])\d{{3}}(?:\2\d{{3}})*)(?:[.,]00?)?")
DOTTED = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")
SCIENTIFIC = re.compile(r"[1-9][.,](\d+)e\+(\d\d)")
FORMULA_ERROR = re.compile(r"#(div/0!|name\?|null!|num!|ref!|value!|#+)")


def person_id(cell: str) -> str:
    """The same for 1001, 01001, 1001.0, 1,001 and 1.001E+03, and whatever the case.

    Empty if the cell names nobody.
    """
    text = " ".join(known(cell).casefold().split())
    if FORMULA_ERROR.fullmatch(text):
        return ""
    if whole := WHOLE.fullmatch(unicodedata.normalize("NFKC", text)):
        return re.sub(r"\D", "", whole[1]).lstrip("0") or "0"
    if SCIENTIFIC.fullmatch(text) and not _is_rounded(text):
        value = Decimal(text.replace(",", "."))
        return str(int(value)) if value == int(value) else text
    return text


def doubts_about_ids(cells: Iterable[str]) -> Iterator[str]:
    """One warning for each kind of id that may join two people, or part one."""
    ids = dict.fromkeys(map(person_id, cells))
    advice = "Format the column as text, and write each id in full and in one way."
    if rounded := next(filter(_is_rounded, ids), None):
        yield f'The id "{rounded.upper()}" was rounded, so it may be several people\'s. {advice}'
    dotted = (each for each in ids if DOTTED.fullmatch(each) and each.replace(".", "") in ids)
    if both := next(dotted, None):
        yield f'The ids "{both}" and "{both.replace(".", "")}" count as two people. {advice}'


def formatted_ids(digits: str) -> list[str]:
    """The ways in which a spreadsheet's number formats write these digits."""
    grouped = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", digits)
    wholes = dict.fromkeys([digits, *(grouped.replace(",", mark) for mark in THOUSANDS_MARKS)])
    return [whole + decimals for whole in wholes for decimals in NO_DECIMALS]


def _is_rounded(text: str) -> bool:
    parts = SCIENTIFIC.fullmatch(text)
    return parts is not None and len(parts[1]) < int(parts[2])
