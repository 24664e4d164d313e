"""Checks that clinicians are asked to hear, why, and what each answered."""

import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.timesince import timesince

from screening.recordings.choices import FINDING_CHOICES
from screening.recordings.models import Check, Recording
from screening.review.choices import BLIND, KIND_CHOICES, Reason, Stage, Step, Urgency

WAITING = Q(is_waiting=True)
COUNTED_FIELDS = [
    "is_blind",
    "reason",
    "is_urgent",
    "due_at",
    "leased_until",
    "queued_at",
    "is_waiting",
]


class Case(models.Model):
    """A check under review. `cases.refresh` derives its state from referrals and labels."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    heart_check = models.ForeignKey(Check, models.CASCADE, related_name="cases")
    is_test = models.BooleanField(default=False, help_text="Its answer is known.")
    is_waiting = models.BooleanField(default=False, help_text="It is in the queue.")
    stage = models.CharField(max_length=8, choices=Stage, default=Stage.FIRST)
    turn = models.PositiveIntegerField(default=0, help_text="Goes up with every change.")
    reason = models.CharField(max_length=20, choices=Reason, help_text="The most pressing one.")
    chance = models.FloatField(default=1, help_text="How likely such a check was to be queued.")
    is_blind = models.BooleanField(default=False, help_text="The model's answer starts hidden.")
    urgency = models.PositiveSmallIntegerField(choices=Urgency, default=Urgency.ROUTINE)
    # It orders and counts the queue, so it is false while the case is blind.
    is_urgent = models.BooleanField(default=False)
    # Any of these may be urgent, so together they come straight after the urgent cases.
    is_blind_reread = models.BooleanField(default=False, db_default=False)
    learning_value = models.FloatField(default=0)
    queued_at = models.DateTimeField(default=timezone.now, db_index=True)
    due_at = models.DateTimeField(default=timezone.now)
    settled_at = models.DateTimeField(null=True, blank=True)

    leased_to = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    leased_until = models.DateTimeField(null=True, blank=True)

    answer = models.ForeignKey(
        "Reading",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The reading whose advice the person sees.",
    )
    notify_at = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["-is_urgent", "-is_blind_reread", "due_at"],
                condition=WAITING,
                name="case_by_urgency",
            ),
            models.Index(fields=["-learning_value"], condition=WAITING, name="case_by_learning"),
            # It holds all that `queue.counts` reads, which then never opens a row.
            models.Index(fields=COUNTED_FIELDS, condition=WAITING, name="case_counts"),
            models.Index(fields=["is_test"], condition=Q(is_test=True), name="case_is_test"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["heart_check"], condition=Q(is_test=False), name="one_case_a_check"
            )
        ]

    def __str__(self) -> str:
        return f"Case {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("review:case", args=[self.pk])

    @property
    def code(self) -> str:
        """Short enough to say to a colleague."""
        return self.id.hex[:6].upper()

    @property
    def kind(self) -> str:
        """Its reason, as far as a reader may know it."""
        return BLIND if self.is_blind else self.reason

    @property
    def listed_urgency(self) -> Urgency:
        """Its urgency, as far as a reader may know it: the same for every blind case."""
        return Urgency.ROUTINE if self.is_blind else Urgency(self.urgency)

    @property
    def kind_text(self) -> str:
        return str(KIND_CHOICES[self.kind])

    @property
    def waited(self) -> str:
        return timesince(self.queued_at, depth=1)

    @property
    def is_overdue(self) -> bool:
        return self.is_waiting and self.due_at < timezone.now()

    @property
    def is_leased(self) -> bool:
        return self.leased_until is not None and self.leased_until > timezone.now()


class Referral(models.Model):
    """One reason to hear a check, or one recording of it."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="referrals")
    recording = models.ForeignKey(
        Recording, models.CASCADE, null=True, blank=True, related_name="referrals"
    )
    reason = models.CharField(max_length=20, choices=Reason)
    chance = models.FloatField(default=1)
    note = models.CharField(max_length=500, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_reason_display()


class Consultation(models.Model):
    """A clinician's request that a colleague hear a case."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="consultations")
    asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.DO_NOTHING, db_constraint=False, related_name="+"
    )
    note = models.CharField(max_length=500)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Consultation {self.pk}"


class Readings(models.QuerySet["Reading"]):
    def standing(self) -> "Readings":
        return self.filter(withdrawn_at=None)


class Reading(models.Model):
    """One clinician's answer to a case: a label a recording, and advice for the person."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="readings")
    # The id outlives the account, so that a closed account's labels still count as one reader's.
    reader = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.DO_NOTHING, db_constraint=False, related_name="+"
    )
    step = models.CharField(max_length=12, choices=Step)
    message = models.TextField(max_length=2000, blank=True)
    was_blind = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True, blank=True, help_text="When it was undone.")

    objects = Readings.as_manager()

    def __str__(self) -> str:
        return f"Reading {self.pk}"


class Pass(models.Model):
    """A case that is not offered to a clinician: they have read it, or skipped it for now."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="passes", db_index=False)
    reader = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.DO_NOTHING, db_constraint=False, related_name="+"
    )
    until = models.DateTimeField(null=True, blank=True, help_text="Empty once they have read it.")

    class Meta:
        verbose_name_plural = "passes"
        constraints = [models.UniqueConstraint(fields=["case", "reader"], name="one_pass_a_reader")]

    def __str__(self) -> str:
        return f"Pass {self.pk}"


class KnownAnswer(models.Model):
    """A recording that each clinician is given once, unannounced, to measure their accuracy."""

    recording = models.OneToOneField(Recording, models.CASCADE, related_name="known_answer")
    case = models.OneToOneField(Case, models.CASCADE, related_name="known_answer")
    finding = models.CharField(max_length=12, choices=FINDING_CHOICES)
    is_active = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Known answer {self.pk}"
