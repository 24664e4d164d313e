"""Where recordings come from, as far as a model can tell them apart."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from screening.recordings.choices import SourceKind

# Training aims above the floor, so with this one most sources get about 1 false alarm in 10.
DEFAULT_MIN_SPECIFICITY = 0.85


class Sources(models.QuerySet["Source"]):
    def current(self) -> "Sources":
        return self.filter(merged_into=None)


class Source(models.Model):
    """One kind of device in one kind of population. It may have a model of its own."""

    key = models.CharField(
        max_length=250, unique=True, help_text="How recordings find it, whatever it is renamed to."
    )
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=8, choices=SourceKind)
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="merged"
    )
    learns_abnormal = models.BooleanField(
        default=False, help_text="Learn diagnoses, such as an echo's, as well as murmurs."
    )
    min_specificity = models.FloatField(default=DEFAULT_MIN_SPECIFICITY)
    accuracy = models.JSONField(
        default=dict, blank=True, help_text="What the last retraining measured, by model name."
    )
    created_at = models.DateTimeField(default=timezone.now)

    objects = Sources.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(min_specificity__gte=0.5, min_specificity__lt=1),
                name="min_specificity_is_a_share",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def public_ages(self) -> str:
        """One of "adults", "children" or "age-not-given". Empty for a named source."""
        return self.key.partition(":")[2]
