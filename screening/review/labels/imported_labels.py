"""Adding a label that is not a clinician's. Clinicians' come through `readings.answer`."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Recording
from screening.review.choices import LABEL_CHOICES, LabelRole, Reason
from screening.review.labels.confirmation import reconsider
from screening.review.models import Label
from screening.review.queue.cases import refer


@transaction.atomic
def add_published_label(*, recording: Recording, finding: str, **details: Any) -> Label:
    """A data set's own label. `details` are `timing`, `grade`, `cause`, `sounds` and `note`."""
    label = _append(recording, finding, role=LabelRole.PUBLISHED, **details)
    reconsider(recording.pk)
    return label


@transaction.atomic
def relabel(*, recording: Recording, finding: str, curator: User, note: str = "") -> Label:
    """It is confirmed at once. If it overrules clinicians, another of them is asked."""
    label = _append(recording, finding, role=LabelRole.CURATOR, author=curator, note=note)
    audit.record(action="label.add", actor=curator, target=recording, label=label.pk)
    agreed = reconsider(recording.pk).agreed
    if agreed and agreed.main_finding != finding:
        refer(heart_check=recording.heart_check, recording=recording, reason=Reason.SUSPECT_LABEL)
    return label


def _append(recording: Recording, finding: str, **fields: Any) -> Label:
    if finding not in LABEL_CHOICES:
        raise Refusal("unknown_label", _("“%s” is not a label.") % finding)
    lock_check(recording.heart_check_id)
    return Label.objects.create(recording=recording, finding=finding, **fields)
