"""Keeping a check's combined answer in step with its recordings."""

from typing import Any
from uuid import UUID

from screening.core.queries import only_row
from screening.recordings.models import Check, Recording

Results = dict[UUID, dict[str, Any] | None]


def lock_check(check_id: UUID) -> Check | None:
    """Whatever changes a check's recordings takes this first, so changes cannot cross."""
    return only_row(Check.objects.select_for_update(no_key=True).filter(pk=check_id))


def results_of(heart_check: Check) -> Results:
    """By recording, with None for one that has not been analysed."""
    recordings = Recording.objects.filter(heart_check=heart_check.pk)
    return dict(recordings.values_list("pk", "analysis__result"))


def update_outcome(heart_check: Check, results: Results | None = None) -> None:
    """Give `results` only if they were read with the check locked."""
    from processing.checks import combine

    analysed = [each for each in (results or results_of(heart_check)).values() if each]
    heart_check.outcome = combine(analysed).value if analysed else ""
    heart_check.save(update_fields=["outcome"])
