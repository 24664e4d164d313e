"""Writing to the audit log."""

from typing import Any

from django.db.models import Model

from screening.accounts.models import AuditEvent, User


def record(
    *, action: str, actor: User | None, target: Model | None = None, **details: Any
) -> AuditEvent:
    """Log an action such as `recording.listen`. `details` must hold no health data or names."""
    return AuditEvent.objects.create(
        action=action,
        actor=actor,
        target_type=target._meta.label_lower if target else "",
        target_id=str(target.pk) if target else "",
        details=details,
    )
