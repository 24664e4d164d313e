"""How each of a site's models came about, and how the site promotes them."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from screening.curation.choices import Promotion, Verdict
from screening.recordings.models import ModelVersion, Source


class Candidate(models.Model):
    version = models.OneToOneField(
        ModelVersion, models.CASCADE, primary_key=True, related_name="candidate"
    )
    against = models.ForeignKey(
        ModelVersion, models.PROTECT, related_name="+", help_text="The model that was serving."
    )
    seed = models.PositiveIntegerField()
    digest = models.CharField(max_length=64, help_text="Of its training and test data.")
    recording_ids = models.BinaryField(help_text="The site's recordings that it was trained on.")
    held_out_flags = models.BinaryField(
        default=b"", help_text="A source's model: a byte for each of those, 1 if it was flagged."
    )
    data = models.JSONField(help_text="Counts of what was used and what was left out.")
    measures = models.JSONField()
    scorecards = models.JSONField(help_text="Its own, then that of the other model.")
    reason = models.TextField()
    verdict = models.CharField(max_length=20, choices=Verdict)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )

    def __str__(self) -> str:
        return f"Candidate {self.pk}"


class SourceRun(models.Model):
    """What came of the last retraining that had something new for a source."""

    source = models.OneToOneField(Source, models.CASCADE, primary_key=True, related_name="+")
    digest = models.CharField(max_length=64, help_text="Of its labels and its settings.")
    result = models.JSONField()
    ran_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return f"Last run of source {self.pk}"


class Policy(models.Model):
    """The site's one row of choices."""

    promotion = models.CharField(max_length=10, choices=Promotion, default=Promotion.AUTOMATIC)

    class Meta:
        verbose_name_plural = "policy"
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_policy")]

    def __str__(self) -> str:
        return "Promotion policy"

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.filter(pk=1).first() or cls(pk=1)
