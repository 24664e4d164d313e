"""Several findings at one site, and the single `finding` that stands for them."""

from collections.abc import Collection, Iterable

from django.utils.translation import gettext as _

from processing.vocabulary import Finding
from screening.core.refusal import Refusal
from screening.review.choices import COMBINABLE, IRREGULAR_RHYTHM, LABEL_CHOICES, SITE_CHOICES


def in_order(findings: Collection[str]) -> list[str]:
    """The first is the main finding, on which readers vote."""
    return [each for each in dict.fromkeys([*COMBINABLE, *findings]) if each in findings]


def checked(findings: Collection[str]) -> list[str]:
    if unknown := [each for each in findings if each not in SITE_CHOICES]:
        raise Refusal("unknown_label", _("“%s” is not a label.") % unknown[0])
    ordered = in_order(findings)
    if not ordered:
        raise Refusal("invalid", _("Give a finding for each recording."))
    if len(ordered) > 1 and ordered[-1] not in COMBINABLE:
        text = _("“%s” cannot go with another finding at the same site.")
        raise Refusal("invalid", text % SITE_CHOICES[ordered[-1]])
    return ordered


def single_finding(main: str) -> str:
    """Clients that read one `finding` know no irregular rhythm, and "normal" would reassure."""
    return Finding.EXTRASYSTOLE.value if main == IRREGULAR_RHYTHM else main


def text_of(findings: Iterable[str]) -> str:
    return " + ".join(str((LABEL_CHOICES | SITE_CHOICES)[each]) for each in findings)
