"""Rows that say who did what, and are never changed."""

import uuid
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.core.queries import refuse_change


class Entries(models.QuerySet[Any]):
    update = refuse_change
    delete = refuse_change


class HistoryEntry(models.Model):
    """It goes only when its patient is erased."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    # The id outlives the account, and then names nobody.
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.DO_NOTHING,
        null=True,
        blank=True,
        db_constraint=False,
        related_name="+",
    )
    recorded_at = models.DateTimeField(default=timezone.now)

    objects = Entries.as_manager()

    class Meta:
        abstract = True
        ordering = ["recorded_at"]

    def save(self, *arguments: Any, **options: Any) -> None:
        if not self._state.adding:
            refuse_change()
        super().save(*arguments, **options)

    delete = refuse_change

    @property
    def actor_name(self) -> str:
        """Load the entry with `select_related("actor")`."""
        return (self.actor.name or self.actor.email) if self.actor else _("A closed account")
