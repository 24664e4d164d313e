"""Keeping a recording's confirmed label in step with its labels."""

from uuid import UUID

from django.conf import settings
from django.utils import timezone

from screening.review.choices import ABNORMAL, IRREGULAR_RHYTHM
from screening.review.labels.consensus import Decision, decide
from screening.review.models import ConfirmedLabel, Label
from screening.review.models.labels import CONFIRMING_ROLES


def reconsider(recording_id: UUID) -> Decision:
    """The caller holds the lock of the recording's check."""
    standing = Label.objects.standing().filter(recording=recording_id, role__in=CONFIRMING_ROLES)
    labels = list(standing.order_by("pk"))
    decision = decide(labels, readers=settings.REVIEW_READERS)
    label = decision.confirmed
    if label is None:
        ConfirmedLabel.objects.filter(recording=recording_id).delete()
        return decision
    sounds = next((each.sounds for each in reversed(labels) if each.sounds is not None), None)
    # A model must not learn an irregular rhythm as extrasystole, nor as normal.
    finding = ABNORMAL if label.main_finding == IRREGULAR_RHYTHM else label.finding
    fields = {"finding": finding, "role": label.role, "label": label, "sounds": sounds}
    ConfirmedLabel.objects.update_or_create(
        recording_id=recording_id, defaults=fields | {"confirmed_at": timezone.now()}
    )
    return decision
