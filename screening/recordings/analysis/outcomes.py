"""Keeping a check's combined answer in step with its recordings."""

from uuid import UUID

from screening.recordings.models import Check


def lock_check(check_id: UUID) -> Check | None:
    """Whatever changes a check's recordings takes this first, so changes cannot cross."""
    return Check.objects.select_for_update(no_key=True).filter(pk=check_id).first()


def update_outcome(heart_check: Check) -> None:
    from processing.checks import combine

    analysed = heart_check.recordings.exclude(analysis=None).order_by("created_at")
    results = list(analysed.values_list("analysis__result", flat=True))
    heart_check.outcome = combine(results).value if results else ""
    heart_check.save(update_fields=["outcome"])
