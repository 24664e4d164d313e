import re
import uuid

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from screening.programmes.choices import Stage, TestResult, Verdict
from screening.programmes.models.history import HistoryEntry
from screening.programmes.models.teams import Programme
from screening.recordings.choices import AGE_GROUP_CHOICES, OUTCOME_CHOICES
from screening.recordings.models import Check, Person
from screening.recordings.results.advice.rules import step_for
from screening.recordings.results.wording.steps import Level, Step
from screening.review.patients.references import reference_key

KEY_LENGTH = 400


class Patient(models.Model):
    """A line of a roster. Names stay here: the `Person` who holds the recordings has none."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    programme = models.ForeignKey(Programme, models.CASCADE, related_name="patients")
    person = models.OneToOneField(
        Person, models.SET_NULL, null=True, blank=True, related_name="patient"
    )
    reference = models.CharField(max_length=100)
    name = models.CharField(max_length=100, blank=True)
    group = models.CharField(max_length=60, blank=True, help_text="A class, school or village.")
    age_group = models.CharField(max_length=12, choices=AGE_GROUP_CHOICES, blank=True)
    contact = models.CharField(max_length=100, blank=True, help_text="Whom to call for a recall.")
    created_at = models.DateTimeField(default=timezone.now)

    reference_key = models.CharField(max_length=KEY_LENGTH, editable=False)
    name_key = models.CharField(max_length=KEY_LENGTH, blank=True, editable=False)
    sort_key = models.CharField(max_length=KEY_LENGTH, editable=False)

    # Copies of the newest `ConsentRecord`.
    consent = models.BooleanField(null=True, blank=True, help_text="Empty until they are asked.")
    consent_to_training = models.BooleanField(default=False)

    # Copies that `stages.refresh` keeps, so that a long roster can be counted and filtered.
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.NO_CONSENT)
    heart_check = models.ForeignKey(
        Check,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The one whose advice is shown. Empty once a test has answered it.",
    )
    outcome = models.CharField(max_length=8, choices=OUTCOME_CHOICES, blank=True)
    level = models.PositiveSmallIntegerField(default=0, help_text="How pressing the advice is.")
    step_code = models.CharField(max_length=40, blank=True)
    is_screened = models.BooleanField(default=False, help_text="A recording was usable.")
    is_flagged = models.BooleanField(default=False, help_text="By sound alone, before review.")
    verdict = models.CharField(max_length=8, choices=Verdict, blank=True)
    test_result = models.CharField(
        max_length=12, choices=TestResult, blank=True, help_text="Abnormal if any test was."
    )

    class Meta:
        indexes = [
            models.Index(fields=["programme", "sort_key"]),
            models.Index(fields=["programme", "reference_key"]),
            models.Index(fields=["programme", "group", "stage", "level"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "reference"], name="one_patient_a_reference"
            ),
            models.CheckConstraint(condition=~Q(reference=""), name="patient_has_a_reference"),
        ]

    def __str__(self) -> str:
        return f"Patient {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("programmes:patient", args=[self.programme_id, self.pk])

    @property
    def title(self) -> str:
        return self.name or self.reference

    @property
    def step(self) -> Step | None:
        """Reassurance is held back from an unfinished check, and after an abnormal test."""
        step = step_for(self.step_code, Level(self.level)) if self.step_code else None
        is_settled = self.stage == Stage.DONE and self.test_result != TestResult.ABNORMAL
        return step if step and (is_settled or step.tone != "calm") else None

    def set_keys(self) -> None:
        """After any change of reference, name or group."""
        self.reference_key = reference_key(self.reference)[:KEY_LENGTH]
        self.name_key = reference_key(self.name)[:KEY_LENGTH]
        # Padded, so that 9 comes before 10.
        words = f"{self.group} {self.reference}".casefold()
        self.sort_key = re.sub(r"\d+", lambda digits: digits[0].zfill(8), words)[:KEY_LENGTH]


class ConsentRecord(HistoryEntry):
    """What a patient, or their guardian, answered. The newest stands."""

    patient = models.ForeignKey(Patient, models.CASCADE, related_name="consent_records")
    to_screening = models.BooleanField()
    to_training = models.BooleanField()
    is_from_roster = models.BooleanField(default=False, help_text="It came in an imported file.")
    wording = models.TextField(blank=True, help_text="What was agreed to, as it was shown.")

    class Meta(HistoryEntry.Meta):
        constraints = [
            models.CheckConstraint(
                condition=Q(to_screening=True) | Q(to_training=False),
                name="no_training_without_screening",
            )
        ]

    def __str__(self) -> str:
        return f"Consent record {self.pk}"
