"""Opinions of recordings, and the one that stands for each."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from screening.core.queries import refuse_change
from screening.recordings.models import Recording
from screening.review.choices import (
    ABNORMAL,
    CONFIRMED_CHOICES,
    GRADE_CHOICES,
    LABEL_CHOICES,
    TIMING_CHOICES,
    LabelRole,
    SuspectedCause,
)
from screening.review.models.cases import Reading

CONFIRMING_ROLES = [LabelRole.CLINICIAN, LabelRole.CURATOR, LabelRole.PUBLISHED]


class Labels(models.QuerySet["Label"]):
    update = refuse_change

    def standing(self) -> "Labels":
        """Those that were not undone."""
        return self.filter(reading__withdrawn_at=None)


class Label(models.Model):
    """One opinion. It is never changed, and goes only when its recording is erased."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="labels")
    finding = models.CharField(max_length=12, choices=LABEL_CHOICES)
    findings = models.JSONField(
        null=True, blank=True, help_text="All of them, main one first, where `finding` says less."
    )
    role = models.CharField(max_length=10, choices=LabelRole)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.DO_NOTHING,
        null=True,
        blank=True,
        db_constraint=False,
        related_name="+",
    )
    reading = models.ForeignKey(
        Reading, models.CASCADE, null=True, blank=True, related_name="labels"
    )
    timing = models.CharField(max_length=16, choices=TIMING_CHOICES, blank=True)
    grade = models.PositiveSmallIntegerField(choices=GRADE_CHOICES, null=True, blank=True)
    cause = models.CharField(max_length=30, choices=SuspectedCause, blank=True)
    sounds = models.JSONField(
        null=True, blank=True, help_text="Corrected S1 and S2, shaped as in a result."
    )
    note = models.CharField(max_length=500, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = Labels.as_manager()

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(finding__in=list(LABEL_CHOICES)), name="label_is_known"
            ),
            models.CheckConstraint(
                condition=~Q(finding=ABNORMAL)
                | Q(role__in=[LabelRole.PUBLISHED, LabelRole.CURATOR]),
                name="only_data_sets_say_abnormal",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_finding_display()} ({self.get_role_display()})"

    def save(self, *arguments: Any, **options: Any) -> None:
        if not self._state.adding:
            refuse_change()
        super().save(*arguments, **options)

    @property
    def all_findings(self) -> list[str]:
        return self.findings or [self.finding]

    @property
    def main_finding(self) -> str:
        return self.all_findings[0]


class ConfirmedLabel(models.Model):
    """The finding that stands for a recording. With no row, nothing is confirmed.

    Only `confirmation.reconsider` writes it.
    """

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="confirmed"
    )
    finding = models.CharField(max_length=12, choices=CONFIRMED_CHOICES, db_index=True)
    role = models.CharField(max_length=10, choices=LabelRole)
    label = models.ForeignKey(
        Label, models.CASCADE, related_name="+", help_text="The newest label that says so."
    )
    sounds = models.JSONField(null=True, blank=True, help_text="The newest corrected S1 and S2.")
    confirmed_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(role__in=CONFIRMING_ROLES), name="only_some_roles_confirm"
            )
        ]

    def __str__(self) -> str:
        return self.get_finding_display()
