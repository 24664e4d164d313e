"""Keeping a recording's confirmed label in step with its labels."""

from uuid import UUID

from django.conf import settings
from django.utils import timezone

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
    fields = {"finding": label.finding, "role": label.role, "label": label, "sounds": sounds}
    ConfirmedLabel.objects.update_or_create(
        recording_id=recording_id, defaults=fields | {"confirmed_at": timezone.now()}
    )
    return decision
