import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from screening.curation.choices import ACTIVE, ONE_AT_A_TIME, JobStatus, Kind
from screening.recordings.models import Recording


class Job(models.Model):
    """Slow work. The row is the record of it, so a job outlives its worker and its broker."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=10, choices=Kind)
    status = models.CharField(max_length=10, choices=JobStatus, default=JobStatus.QUEUED)
    options = models.JSONField(default=dict, blank=True)
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    recording = models.OneToOneField(
        Recording, models.CASCADE, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    runner = models.CharField(max_length=300, blank=True, help_text="Host, process id and claim.")
    attempts = models.PositiveSmallIntegerField(default=0)
    alive_at = models.DateTimeField(default=timezone.now, help_text="Its latest sign of life.")
    stage = models.CharField(max_length=200, blank=True)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)

    result = models.JSONField(default=dict, blank=True)
    error = models.TextField(blank=True)
    file = models.FileField(blank=True, help_text="The zip to import, or what was made.")
    recording_ids = models.BinaryField(default=b"", help_text="What an export holds.")

    class Meta:
        indexes = [models.Index(fields=["status", "alive_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["kind"],
                condition=Q(kind__in=ONE_AT_A_TIME, status__in=ACTIVE),
                name="one_run_at_a_time",
            )
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("curation:job", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    def file_name(self, part: str) -> str:
        return f"jobs/{self.id.hex}.{part}"
