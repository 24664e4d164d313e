"""Text in spreadsheet cells."""

import re
import unicodedata

FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")
INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
# How exports keep a spreadsheet from dropping leading zeros.
QUOTED_FORMULA = re.compile(r'="([^"]*)"')
NUMBER_MARKS = str.maketrans(",\u2212", ".-")
GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}([,.'\s]\d{3})+")


def safe_cell(value: object) -> str:
    """Text that no spreadsheet will run as a formula. `plain_cell` undoes it."""
    text = "" if value is None else str(value)
    is_number = isinstance(value, int | float)
    return f"'{text}" if not is_number and _needs_guard(text) else text


def plain_cell(text: str) -> str:
    """A cell as its writer meant it: unguarded, trimmed, and with no invisible characters."""
    if not text:
        return text
    text = INVISIBLE.sub("", text).strip()
    if text.startswith("'") and _needs_guard(text[1:]):
        text = text[1:].strip()
    elif quoted := QUOTED_FORMULA.fullmatch(text):
        text = quoted[1]
    return unicodedata.normalize("NFC", text)


def word_key(text: str) -> str:
    """What is left of a word without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def number(text: str) -> float:
    """Accepts a decimal comma. Raises `ValueError`."""
    try:
        return float(text)
    except ValueError:
        return float(unicodedata.normalize("NFKC", plain_cell(text)).translate(NUMBER_MARKS))


def whole_number(text: str) -> int | None:
    """However a spreadsheet shows it: 50321.0, 50,321 or 5.0321E+04. None for anything else."""
    text = plain_cell(text)
    try:
        value = number(re.sub(r"\D", "", text) if GROUPED_DIGITS.fullmatch(text) else text)
    except ValueError:
        return None
    return int(value) if value.is_integer() else None


def _needs_guard(text: str) -> bool:
    visible = INVISIBLE.sub("", text).lstrip()
    return text.startswith(("\t", "\r", "\n")) or visible.startswith((*FORMULA_STARTS, "'"))
