"""The PDF's font, and what becomes of text that it cannot draw.

The PDF library leaves out a character that the font lacks, logs it, and sets every script from
left to right. So such text never reaches it.
"""

import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from django.utils.translation import gettext as _
from fontTools.ttLib import TTFont

FONT_FILES = {"": "DejaVuSans.ttf", "B": "DejaVuSans-Bold.ttf"}
RIGHT_TO_LEFT = ("R", "AL", "AN")
UNKNOWN_SYMBOL = "\N{WHITE SQUARE}"


def font_path(name: str) -> Path:
    """Matplotlib ships DejaVu, which covers far more scripts than a PDF's built-in fonts."""
    spec = find_spec("matplotlib")
    assert spec is not None
    return Path(str(spec.origin)).parent / "mpl-data" / "fonts" / "ttf" / name


def can_draw(text: str) -> bool:
    """Whether every letter and digit would come out right."""
    composed = unicodedata.normalize("NFC", text)
    return all(each in _characters() for each in composed if each.isalnum())


def drawable(text: str) -> str:
    """The text, or a pointer to the page: half a sentence could say the opposite of the whole."""
    if not can_draw(text):
        text = _("[This text cannot be printed here. Read it on the result page.]")
    return "".join(map(_drawn, unicodedata.normalize("NFC", text)))


def _drawn(character: str) -> str:
    category = unicodedata.category(character)
    if category in ("Cc", "Cf") and not character.isspace():
        return ""
    if character == "\n" or character in _characters():
        return character
    return " " if character.isspace() else "" if category == "Mn" else UNKNOWN_SYMBOL


@cache
def _characters() -> frozenset[str]:
    in_each = []
    for name in FONT_FILES.values():
        with TTFont(font_path(name), lazy=True) as font:
            in_each.append(frozenset(map(chr, font.getBestCmap())))
    shared = frozenset.intersection(*in_each)
    return frozenset(c for c in shared if unicodedata.bidirectional(c) not in RIGHT_TO_LEFT)
