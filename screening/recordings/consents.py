"""Giving and withdrawing consent. `Recording.objects.consented` reads it."""

from django.utils import timezone

from screening.recordings.choices import ConsentBasis, Purpose
from screening.recordings.models import Check, Consent


def give_consent(
    *, heart_check: Check, purpose: Purpose, wording: str, basis: ConsentBasis = ConsentBasis.SELF
) -> Consent:
    """Consent that already stands is kept, with the wording that it was given under."""
    consent, _ = Consent.objects.get_or_create(
        heart_check=heart_check,
        purpose=purpose,
        withdrawn_at=None,
        defaults={"wording": wording, "basis": basis},
    )
    return consent


def withdraw_consent(*, heart_check: Check, purpose: Purpose) -> None:
    standing = heart_check.consents.filter(purpose=purpose, withdrawn_at=None)
    standing.update(withdrawn_at=timezone.now())
