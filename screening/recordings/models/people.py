"""Whose heart was heard, at which sitting, and what they agreed to."""

import uuid
from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from screening.recordings.choices import AGE_GROUP_CHOICES, OUTCOME_CHOICES, ConsentBasis, Purpose
from screening.recordings.models.sources import Source


class Person(models.Model):
    """The subject of recordings. An account may hold several: a family, or a clinic's patients."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    # Protected, because only `erasure` also removes the audio.
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="people"
    )
    visitor = models.UUIDField(
        null=True, blank=True, db_index=True, help_text="The browser session, when no account."
    )
    reference = models.CharField(
        max_length=100, blank=True, help_text="The owner's name for them. Nobody else sees it."
    )
    is_self = models.BooleanField(
        default=False, db_default=False, help_text="The holder's own heart."
    )
    import_key = models.CharField(
        max_length=200, blank=True, help_text="Their id in an imported data set, with its source."
    )
    age_group = models.CharField(max_length=12, choices=AGE_GROUP_CHOICES, blank=True)
    birth_month = models.DateField(
        null=True, blank=True, help_text="The first day of the month in which they were born."
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name_plural = "people"
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "reference"],
                condition=~Q(reference=""),
                name="one_person_a_reference",
            ),
            models.UniqueConstraint(
                fields=["import_key"], condition=~Q(import_key=""), name="one_person_an_import_key"
            ),
        ]

    def __str__(self) -> str:
        return f"Person {self.pk}"


class Check(models.Model):
    """One person's recordings at one sitting. Others point here by `heart_check`, because Django
    has taken the name `check`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    person = models.ForeignKey(Person, models.CASCADE, related_name="checks")
    age_group = models.CharField(max_length=12, choices=AGE_GROUP_CHOICES, blank=True)
    named_source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The clinic's device. Only a clinician or a programme may set it.",
    )
    symptoms = models.JSONField(default=list, blank=True)
    symptom_added_at = models.DateTimeField(
        null=True, blank=True, help_text="When a symptom was last added after recording."
    )
    age_changed_at = models.DateTimeField(
        null=True, blank=True, help_text="When the age group was last changed after recording."
    )
    outcome = models.CharField(
        max_length=8,
        choices=OUTCOME_CHOICES,
        blank=True,
        help_text="The combined answer of the recordings analysed so far.",
    )
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        indexes = [models.Index(fields=["outcome", "created_at"])]

    def __str__(self) -> str:
        return f"Check {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("recordings:check", args=[self.pk])

    def changed_at(self, recorded_at: datetime) -> datetime:
        """The latest of its last recording, a symptom added and a change of age."""
        added_at = self.symptom_added_at if self.symptoms else None
        return max(filter(None, (recorded_at, added_at, self.age_changed_at)))


class Diagnosis(models.Model):
    """What an echocardiogram or a specialist found. It need not be audible."""

    heart_check = models.OneToOneField(
        Check, models.CASCADE, primary_key=True, related_name="diagnosis"
    )
    is_abnormal = models.BooleanField()
    recorded_at = models.DateTimeField(auto_now=True)

    class Meta:
        verbose_name_plural = "diagnoses"

    def __str__(self) -> str:
        return f"Diagnosis of {self.pk}"


def has_consent(purpose: str) -> models.Exists:
    """A condition for any model with a `heart_check`."""
    standing = Consent.objects.filter(purpose=purpose, withdrawn_at=None)
    return models.Exists(standing.filter(heart_check=models.OuterRef("heart_check")))


class Consent(models.Model):
    """Agreement to one use of a check's recordings. Without a row there is none."""

    heart_check = models.ForeignKey(Check, models.CASCADE, related_name="consents")
    purpose = models.CharField(max_length=12, choices=Purpose)
    basis = models.CharField(max_length=12, choices=ConsentBasis)
    wording = models.TextField(help_text="The words that were agreed to, as they were shown.")
    given_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["heart_check", "purpose"],
                condition=Q(withdrawn_at=None),
                name="one_standing_consent_a_purpose",
            ),
            models.CheckConstraint(condition=~Q(wording=""), name="consent_has_wording"),
        ]

    def __str__(self) -> str:
        return f"Consent to {self.purpose}"
