"""Model versions, and what each made of a recording."""

from collections.abc import Sequence

import numpy as np
from django.db import models
from django.db.models import Q
from django.utils import timezone
from numpy.typing import NDArray

from screening.recordings.choices import AGE_GROUP_CHOICES, FINDING_CHOICES, OUTCOME_CHOICES
from screening.recordings.models.recordings import Recording
from screening.recordings.models.sources import Source

FEATURE_TYPE = np.dtype("<f4")


class ModelVersion(models.Model):
    name = models.CharField(max_length=100, unique=True)
    file = models.FileField(blank=True, help_text="Empty for the starter, which is in the package.")
    sha256 = models.CharField(max_length=64, blank=True)
    feature_version = models.CharField(max_length=20)
    source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="versions",
        help_text="Empty for a shared model.",
    )
    is_live = models.BooleanField(default=False, help_text="With none live, the starter serves.")
    created_at = models.DateTimeField(default=timezone.now)
    promoted_at = models.DateTimeField(null=True, blank=True, help_text="When it last went live.")
    retired_at = models.DateTimeField(
        null=True, blank=True, help_text="A recording that it learnt from was withdrawn."
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["is_live"], condition=Q(is_live=True, source=None), name="one_live_model"
            ),
            models.UniqueConstraint(
                fields=["source"], condition=Q(is_live=True), name="one_live_model_a_source"
            ),
        ]

    def __str__(self) -> str:
        return self.name


class Analysis(models.Model):
    """Never changed: a new model or age adds a row. Columns beside `result` are to query by."""

    recording = models.ForeignKey(
        Recording, models.CASCADE, related_name="analyses", db_index=False
    )
    model_version = models.ForeignKey(ModelVersion, models.PROTECT, related_name="analyses")
    age_group = models.CharField(
        max_length=12,
        choices=AGE_GROUP_CHOICES,
        blank=True,
        default="",
        db_default="",
        help_text="The one that it was judged for.",
    )
    created_at = models.DateTimeField(default=timezone.now, db_index=True)
    outcome = models.CharField(max_length=8, choices=OUTCOME_CHOICES)
    finding = models.CharField(max_length=12, choices=FINDING_CHOICES)
    heart_rate_bpm = models.FloatField(null=True, blank=True)
    murmur_probability = models.FloatField()
    elapsed_s = models.FloatField(default=0)
    feature_version = models.CharField(max_length=20)
    features = models.BinaryField(help_text="Little-endian float32.")
    result = models.JSONField(help_text="A line of `screen --json`, without `file`.")

    is_first = False
    """True while a recording's first analysis is being saved, which spares the hooks a query."""

    class Meta:
        verbose_name_plural = "analyses"
        indexes = [models.Index(fields=["outcome", "created_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["recording", "model_version", "age_group"],
                name="one_analysis_a_model_and_age",
            )
        ]

    def __str__(self) -> str:
        return f"Analysis {self.pk}"

    @property
    def feature_row(self) -> NDArray[np.float32]:
        return np.frombuffer(self.features, FEATURE_TYPE)

    @staticmethod
    def pack_features(row: Sequence[float]) -> bytes:
        return np.asarray(row, FEATURE_TYPE).tobytes()
