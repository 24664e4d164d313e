import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from screening.recordings.choices import (
    FINDING_CHOICES,
    PENDING,
    Device,
    Origin,
    Purpose,
    Site,
    Status,
)
from screening.recordings.models.people import Check, has_consent
from screening.recordings.models.sources import Source


class Recordings(models.QuerySet["Recording"]):
    def consented(self, purpose: Purpose) -> "Recordings":
        return self.filter(has_consent(purpose))


class Recording(models.Model):
    """The original bytes, never altered. The row is also the record of the work to do on them."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    heart_check = models.ForeignKey(Check, models.CASCADE, related_name="recordings")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    original = models.FileField()
    original_name = models.CharField(max_length=255, blank=True)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    decoded = models.FileField(blank=True, help_text="The sound alone, with no tags.")

    site = models.CharField(max_length=8, choices=Site, blank=True)
    device = models.CharField(max_length=16, choices=Device, blank=True)
    capture_settings = models.JSONField(default=dict, blank=True)
    origin = models.CharField(max_length=12, choices=Origin, default=Origin.UPLOAD)
    source = models.CharField(max_length=100, blank=True, help_text="An imported data set's name.")
    assigned_source = models.ForeignKey(
        Source, models.PROTECT, null=True, blank=True, related_name="recordings"
    )
    licence = models.CharField(max_length=500, blank=True)
    credit = models.TextField(blank=True)

    uploader = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="uploads"
    )
    uploader_label = models.CharField(max_length=12, choices=FINDING_CHOICES, blank=True)
    note = models.TextField(max_length=2000, blank=True)
    access_key_hash = models.CharField(max_length=64, blank=True, editable=False)
    idempotency_hash = models.CharField(max_length=64, null=True, blank=True, unique=True)

    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED)
    status_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    error_code = models.CharField(max_length=30, blank=True)
    error = models.TextField(blank=True)
    analysis = models.OneToOneField(
        "Analysis",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The one that is shown.",
    )

    objects = Recordings.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["status", "status_at"]),
            models.Index(fields=["source", "created_at"]),
            models.Index(fields=["device", "created_at"]),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(status__in=Status.values), name="status_is_known"),
            models.CheckConstraint(
                condition=~Q(status=Status.FAILED, error=""), name="failure_has_a_cause"
            ),
        ]

    def __str__(self) -> str:
        return f"Recording {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("recordings:result", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.status in PENDING

    @property
    def awaits_answer(self) -> bool:
        """An answer stands while a new model hears it again, but not one for another age."""
        if not self.is_pending or self.analysis is None:
            return self.is_pending
        return self.analysis.age_group != self.heart_check.age_group

    @property
    def is_simulated(self) -> bool:
        return self.origin == Origin.SIMULATED

    def file_name(self, part: str) -> str:
        """Where storage keeps a part. Two digits of the id keep each folder small."""
        return f"recordings/{self.id.hex[:2]}/{self.id.hex}.{part}"
