"""Giving and withdrawing consent. `Recording.objects.consented` reads it."""

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from processing.vocabulary import AgeGroup
from screening.core.refusal import Refusal
from screening.recordings.choices import ConsentBasis, Origin, Purpose
from screening.recordings.models import Check, Consent

AGREEMENTS = {
    Purpose.TRAINING: _(
        "Lubdub may keep the recordings of this check and learn from them, together with the age "
        "group, the chest spots, the kind of device and what a clinician heard."
    ),
    Purpose.PUBLICATION: _(
        "Lubdub may keep the recordings of this check and publish them in a research data set "
        "that anyone can download, with the age group, the chest spots, the kind of device and "
        "what a clinician heard, but with no name. Copies that others have downloaded cannot be "
        "taken back."
    ),
}
DECLARATIONS = {
    ConsentBasis.SELF: _("I am 18 or over, and this is my own heart."),
    ConsentBasis.GUARDIAN: _("I am this child's parent or legal guardian."),
}


def wording_for(purpose: Purpose, basis: ConsentBasis) -> str:
    return f"{AGREEMENTS[purpose]} {DECLARATIONS[basis]}"


def bases_for(heart_check: Check) -> list[ConsentBasis]:
    """Who may agree: an adult for themselves, and a guardian for anyone under 18."""
    age_group = heart_check.age_group or heart_check.person.age_group
    if not age_group:
        return list(DECLARATIONS)
    return [ConsentBasis.SELF if age_group == AgeGroup.ADULT else ConsentBasis.GUARDIAN]


def standing_purposes(heart_check: Check) -> set[str]:
    return set(heart_check.consents.filter(withdrawn_at=None).values_list("purpose", flat=True))


def agree(*, heart_check: Check, purpose: Purpose, basis: ConsentBasis) -> Consent:
    """Consent from the person or their guardian, under the site's wording in their language."""
    if heart_check.recordings.filter(origin=Origin.SIMULATED).exists():
        raise Refusal("simulated", str(_("A simulated example cannot be given to research.")))
    if basis not in bases_for(heart_check):
        message = _("An adult agrees for themselves, and a parent or guardian for a child.")
        raise Refusal("wrong_basis", str(message))
    wording = wording_for(purpose, basis)
    return give_consent(heart_check=heart_check, purpose=purpose, wording=wording, basis=basis)


def give_consent(
    *, heart_check: Check, purpose: Purpose, wording: str, basis: ConsentBasis = ConsentBasis.SELF
) -> Consent:
    """Consent that already stands is kept, with the wording that it was given under."""
    consent, _created = Consent.objects.get_or_create(
        heart_check=heart_check,
        purpose=purpose,
        withdrawn_at=None,
        defaults={"wording": wording, "basis": basis},
    )
    return consent


def withdraw_consent(*, heart_check: Check, purpose: Purpose) -> None:
    standing = heart_check.consents.filter(purpose=purpose, withdrawn_at=None)
    standing.update(withdrawn_at=timezone.now())


def withdraw_unfitting(*, heart_check: Check) -> None:
    """An age that is given later can show that whoever agreed was not the one to ask."""
    unfitting = set(DECLARATIONS) - set(bases_for(heart_check))
    standing = heart_check.consents.filter(basis__in=unfitting, withdrawn_at=None)
    standing.update(withdrawn_at=timezone.now())
