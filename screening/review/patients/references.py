"""Telling when two references may name the same patient."""

import re
import unicodedata

LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
# The accents of Latin, Greek and Cyrillic. In other scripts a mark makes another word.
ACCENTS = re.compile("[\u0300-\u036f]")


def tidy_reference(text: str) -> str:
    return " ".join(text.split())


def reference_key(text: str) -> str:
    """The same whatever the case, accents, spaces, punctuation or leading zeros."""
    bare = LEADING_ZEROS.sub("", ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()))
    return "".join(each for each in bare if unicodedata.category(each)[0] in "LMN") or text
