"""Telling from a stethoscope's file names whose heart each holds, and at which site.

A recording under the wrong name reassures the wrong family, so a doubtful match is only ever a
suggestion for the screener to confirm.
"""

import re
import unicodedata
import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from processing.datasets.tables.spellings import site_of
from screening.programmes.choices import SITES
from screening.programmes.models import Programme
from screening.review.patients.references import reference_key

MAX_FILES = 2000
SUFFIX = re.compile(r"\.[a-z][a-z0-9]{1,3}$", re.IGNORECASE)
DATE = r"(?:20\d\d[-_.]?[01]\d[-_.]?[0-3]\d|[0-3]\d[-_.][0-3]\d[-_.]20\d\d)"
DATE_AND_TIME = re.compile(rf"(?<!\d){DATE}(?:[T _-]+[0-2]\d[-_.:]?[0-5]\d[-_.:]?[0-5]\d)?(?!\d)")
WORD = re.compile(r"\d+|[^\d\s!-/:-@\[-`{-~\u2010-\u2015]+")
# A recorder numbers its files after one of these.
COUNTED = frozenset(["rec", "recording", "take", "sound", "pcg", "copy", "audio"])
FILLERS = COUNTED | {"heart", "patient", "id"}
# "Left lower sternal border" is the longest name of a site.
MOST_SITE_WORDS, MOST_WORDS = 4, 30


@dataclass(frozen=True)
class Match:
    name: str
    patient_id: uuid.UUID | None
    site: str
    doubt: str
    """Empty if the name holds one person and one site, and nothing that is unexplained."""


@dataclass(frozen=True)
class Span:
    start: int
    end: int
    text: str

    @property
    def places(self) -> set[int]:
        return set(range(self.start, self.end))


class Roster:
    """Who is known by each key: a reference, or a name with its words in any order."""

    def __init__(self, programme: Programme) -> None:
        self.references: dict[str, set[uuid.UUID]] = defaultdict(set)
        self.names: dict[tuple[str, ...], set[uuid.UUID]] = defaultdict(set)
        self.words: dict[uuid.UUID, tuple[list[str], set[str]]] = {}
        rows = programme.patients.values_list("pk", "reference", "name", "group")
        for pk, reference, name, group in rows:
            spelled, named = _words(reference), _words(name)
            self.references["".join(spelled)].add(pk)
            self.names[tuple(sorted(named))].add(pk)
            self.names["".join(named),].add(pk)
            self.words[pk] = (spelled, {*spelled, *named, "".join(named), *_words(group)})

    def people_in(self, words: list[str]) -> Iterator[tuple[uuid.UUID, Span]]:
        for span in _spans(words, MOST_WORDS):
            by_name = self.names.get(tuple(sorted(words[span.start : span.end])), ())
            for pk in {*self.references.get(span.text, ()), *by_name}:
                # "1-23" and "12-3" run together alike.
                if _numbers(words[span.start : span.end]) in ([], _numbers(self.words[pk][0])):
                    yield pk, span

    def named_by(self, words: list[str]) -> set[uuid.UUID]:
        """Those for whom the words, such as a folder's name, say nothing else."""
        return {
            pk
            for pk, span in self.people_in(words)
            if {*words[: span.start], *words[span.end :]} <= self.words[pk][1] | FILLERS
        }


def match_files(programme: Programme, names: Sequence[str]) -> list[Match]:
    """A name may start with its folders, as in "School-A 017/mitral.wav"."""
    roster = Roster(programme)
    return [_match(name, roster) for name in names]


def _match(name: str, roster: Roster) -> Match:
    parts = re.split(r"[/\\]", SUFFIX.sub("", name))
    # The file's own name first, and then with each folder above it.
    texts = [" ".join(parts[-depth:]) for depth in range(1, min(len(parts), 3) + 1)]
    tries = [
        _match_words(name, _words(spelling), roster)
        for text in texts
        for spelling in dict.fromkeys([DATE_AND_TIME.sub(" ", text), text])
    ]
    best = min(tries, key=lambda each: (bool(each.doubt), each.patient_id is None, not each.site))
    # In "17/1 aortic.wav", 1 may be a person or only the first site.
    owners = roster.named_by(_words(parts[-2])) if len(parts) > 1 else set()
    if owners and best.patient_id not in owners | {None}:
        owner = owners.pop() if len(owners) == 1 else None
        return Match(name, owner, best.site, _("Its folder and its name say different people."))
    return best


def _match_words(name: str, words: list[str], roster: Roster) -> Match:
    found = list(roster.people_in(words))
    whole = [(pk, span) for pk, span in found if not any(span.places < s.places for _, s in found)]
    readings = [_reading(name, words, pk, span, roster) for pk, span in whole]
    sure = [each for each in readings if not each.doubt]
    if len({each.patient_id for each in sure or readings}) == 1:
        return (sure or readings)[0]
    doubt = _("It could be more than one person.") if readings else _("It names nobody here.")
    return Match(name, None, _site_in(words, set())[0], doubt)


def _reading(name: str, words: list[str], pk: uuid.UUID, span: Span, roster: Roster) -> Match:
    own = {at for at, word in enumerate(words) if word in roster.words[pk][1]} | span.places
    site, site_places = _site_in(words, own)
    if not site:
        return Match(name, pk, "", _("It does not name one chest site."))
    # A small number at the very end, after the site, counts the takes.
    is_take = max(site_places) < len(words) - 1 and re.fullmatch(r"\d", words[-1])
    follows_counted = span.start > 0 and words[span.start - 1] in COUNTED
    is_the_take = is_take and span.start == len(words) - 1
    if span.text.isdigit() and (follows_counted or is_the_take):
        return Match(name, pk, site, _("“%s” may only number the recording.") % span.text)
    explained = own | site_places | ({len(words) - 1} if is_take else set())
    left = [word for at, word in enumerate(words) if at not in explained and word not in FILLERS]
    return Match(name, pk, site, _("It also says “%s”.") % " ".join(left) if left else "")


def _site_in(words: list[str], taken: set[int]) -> tuple[str, set[int]]:
    found = [
        (site, span)
        for span in _spans(words, MOST_SITE_WORDS)
        if not span.places <= taken and not span.text.isdigit()
        if (site := site_of(span.text)) in SITES
    ]
    whole = [
        (site, span) for site, span in found if not any(span.places < s.places for _, s in found)
    ]
    # A lone letter may be an initial, so it counts only where nothing clearer does.
    clear = [(site, span) for site, span in whole if len(span.text) > 1] or whole
    if len({site for site, _span in clear}) != 1:
        return "", set()
    return str(clear[0][0]), {at for _site, span in clear for at in span.places}


def _words(text: str) -> list[str]:
    return [reference_key(word) for word in WORD.findall(unicodedata.normalize("NFC", text))][
        :MOST_WORDS
    ]


def _numbers(words: list[str]) -> list[str]:
    return [word for word in words if word.isdigit()]


def _spans(words: list[str], longest: int) -> Iterator[Span]:
    for start in range(len(words)):
        for end in range(start + 1, min(start + longest, len(words)) + 1):
            yield Span(start, end, "".join(words[start:end]))
