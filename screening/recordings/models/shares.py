import uuid

from django.db import models
from django.utils import timezone

from screening.recordings.models.people import Check


class ShareLinks(models.QuerySet["ShareLink"]):
    def open(self) -> "ShareLinks":
        return self.filter(revoked_at=None, expires_at__gt=timezone.now())


class ShareLink(models.Model):
    """Lets whoever holds it see and hear one check, until it expires or is revoked."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    heart_check = models.ForeignKey(Check, models.CASCADE, related_name="share_links")
    token_hash = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = ShareLinks.as_manager()

    def __str__(self) -> str:
        return f"Share link {self.pk}"
