"""Bring each language's catalogue up to date with the public text, and compile it.

It needs no GNU gettext. It lists what is left to translate, and fails until nothing is.
"""

import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[1]
CATALOGUES = sorted((ROOT / "screening" / "locale").glob("*/LC_MESSAGES/django.po"))
SOURCES = ("screening/**/*.py", "processing/**/*.py", "templates/**/*.html", "templates/**/*.txt")
# A file is public unless it is listed here, so that a new one cannot be forgotten.
ENGLISH_ONLY = (
    *("*/admin*", "*/api/*", "*/curation/*", "*/programmes/*", "*/review/*", "*/sources/*"),
    *("*/accounts/invit*", "*/advice/rules.py"),
    "*/analysis/model_versions.py",
)
PUBLIC_ALL_THE_SAME = (
    *("screening/api/tokens/*", "templates/api/tokens.html", "templates/review/panel.html"),
    *("screening/review/choices.py", "screening/review/requests.py", "*/review/views/people.py"),
    *("*/review/mail*", "templates/programmes/welcome.txt", "*/programmes/teams/welcome.py"),
    "templates/programmes/parts/sign_out.html",
)
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    **{f"{name}_lazy": DEFAULT_KEYWORDS[name] for name in ("gettext", "ngettext", "pgettext")},
}
# Placeholders, markup, and numbers, since a limit or a waiting time must not change on the way.
KEPT = re.compile(r"%(?:\(\w+\))?[.\d]*[a-z%]|<[^>]+>|\d+")
THOUSANDS = re.compile(r"(?<=\d)[,.\s](?=\d{3}\b)")


def is_public(name: str) -> bool:
    def matches(patterns: tuple[str, ...]) -> bool:
        return any(fnmatch(name, pattern) for pattern in patterns)

    return matches(PUBLIC_ALL_THE_SAME) or not matches(ENGLISH_ONLY)


def public_text() -> Catalog:
    found = Catalog()
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        name, source = path.relative_to(ROOT).as_posix(), path.read_text("utf-8")
        if not is_public(name) or not re.search("gettext|i18n", source):
            continue
        if path.suffix != ".py":
            # Django keeps the template's indentation, which is not Python's.
            source = re.sub(r"(?m)^[ \t]+", "", templatize(source))
        for _, text, _, context in extract("python", io.BytesIO(source.encode()), KEYWORDS):
            found.add(text, locations=[(name, None)], context=context)
    return found


def updated(path: Path, text: Catalog) -> Catalog:
    with path.open("rb") as file:
        catalogue = read_po(file, abort_invalid=True)
    # A near match could carry "this week" over to a sentence that now says "today".
    catalogue.update(text, no_fuzzy_matching=True, update_creation_date=False)
    return catalogue


def faults(catalogue: Catalog) -> Iterator[str]:
    for message in catalogue:
        if message.id and (fault := _fault(message)):
            yield f"{fault}: {message.id!r}"


def _fault(message: Message) -> str:
    english = message.id if message.pluralizable else [message.id]
    translated = message.string if message.pluralizable else [message.string]
    if message.fuzzy or not translated or not all(translated):
        return "Not translated"
    for index, words in enumerate(translated):
        if _kept(words) != _kept(english[min(index, len(english) - 1)]):
            return "A placeholder, tag or number differs"
        # Templates put translations into attributes, unescaped.
        if '"' in KEPT.sub("", words):
            return "Has a straight quotation mark"
    return ""


def _kept(words: str) -> Counter[str]:
    return Counter(KEPT.findall(THOUSANDS.sub("", words)))


def compiled(catalogue: Catalog) -> bytes:
    file = io.BytesIO()
    write_mo(file, catalogue)
    return file.getvalue()


def main() -> int:
    text, found = public_text(), []
    for path in CATALOGUES:
        catalogue = updated(path, text)
        with path.open("wb") as file:
            write_po(file, catalogue, width=0, ignore_obsolete=True)
        path.with_suffix(".mo").write_bytes(compiled(catalogue))
        found += [f"{path.relative_to(ROOT)}: {fault}" for fault in faults(catalogue)]
    print("\n".join(found) or f"All {len(text)} texts are in {len(CATALOGUES)} languages.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
