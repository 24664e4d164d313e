import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from screening.recordings.choices import Device
from screening.recordings.models import Source


class Programme(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=60)
    contact = models.TextField(max_length=300, blank=True, help_text="Printed on each letter.")
    sites_needed = models.PositiveSmallIntegerField(
        default=4, help_text="How many chest sites make a complete check."
    )
    is_being_erased = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(Lower("name"), name="one_programme_a_name"),
            models.CheckConstraint(
                condition=Q(sites_needed__range=(1, 4)), name="one_to_four_sites_needed"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("programmes:roster", args=[self.pk])


class Member(models.Model):
    """A place in a team. Whether the member may also vote on cases is their account's role."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    programme = models.ForeignKey(Programme, models.CASCADE, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    is_coordinator = models.BooleanField(default=False)
    joined_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["programme", "user"], name="one_place_in_a_team")
        ]

    def __str__(self) -> str:
        return f"Member {self.pk}"


class NamedDevice(models.Model):
    """One kind of stethoscope or phone, as one programme uses it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    programme = models.ForeignKey(Programme, models.CASCADE, related_name="devices")
    name = models.CharField(max_length=36)
    kind = models.CharField(max_length=16, choices=Device)
    source = models.OneToOneField(Source, models.PROTECT, related_name="+")
    is_retired = models.BooleanField(default=False)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint("programme", Lower("name"), name="one_device_a_name")
        ]

    def __str__(self) -> str:
        return self.name
