"""What curation knows of recordings and people. All of it is erased with them."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from screening.curation.choices import Action, DoubtKind, Side
from screening.recordings.choices import FINDING_CHOICES
from screening.recordings.models import Person, Recording


class Annotation(models.Model):
    """What a data set said of a recording. An import is complete once it has this row."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="annotation"
    )
    sha256 = models.CharField(
        max_length=64, unique=True, help_text="Of the first file, before any export re-encoded it."
    )
    label = models.CharField(max_length=20)
    fold = models.PositiveSmallIntegerField()
    quality = models.TextField(blank=True)
    diagnosis = models.TextField(blank=True)
    site = models.TextField(blank=True)
    murmur_timing = models.TextField(blank=True)
    murmur_grade = models.TextField(blank=True)
    extra = models.JSONField(default=dict, blank=True, help_text="Other columns. Never exported.")
    sounds = models.JSONField(default=list, blank=True, help_text="[kind, start_s, end_s] each.")
    states = models.JSONField(default=list, blank=True, help_text="[start_s, end_s, state] each.")

    def __str__(self) -> str:
        return f"Annotation of {self.pk}"


class Exclusion(models.Model):
    """Keeps a recording out of training, testing, comparisons and exports."""

    recording = models.OneToOneField(
        Recording, models.CASCADE, primary_key=True, related_name="exclusion"
    )

    def __str__(self) -> str:
        return f"Exclusion of {self.pk}"


class Change(models.Model):
    """One thing that a curator did to one recording."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="changes")
    action = models.CharField(max_length=20, choices=Action)
    before = models.CharField(max_length=12, blank=True)
    after = models.CharField(max_length=12, blank=True)
    note = models.CharField(max_length=500, blank=True)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_action_display()


class Fingerprint(models.Model):
    recording = models.OneToOneField(Recording, models.CASCADE, related_name="fingerprint")
    version = models.PositiveSmallIntegerField()
    bits = models.BinaryField()
    group = models.BigIntegerField(
        null=True, blank=True, db_index=True, help_text="Shared by copies. Empty until compared."
    )
    starter_name = models.CharField(
        max_length=200, blank=True, help_text="The starter's recording that this is a copy of."
    )
    side = models.CharField(
        max_length=8,
        choices=Side,
        blank=True,
        help_text="Where this sound belongs, even if it moves to another person.",
    )

    def __str__(self) -> str:
        return f"Fingerprint {self.pk}"


class Assignment(models.Model):
    """Whether a person is for training or for testing. It is decided once."""

    person = models.OneToOneField(
        Person, models.CASCADE, primary_key=True, related_name="assignment"
    )
    side = models.CharField(max_length=8, choices=Side)
    is_barred = models.BooleanField(
        default=False, help_text="They turned out to be on both sides, so neither uses them."
    )
    assigned_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_side_display()


class Doubt(models.Model):
    """What the latest inspection found. It lapses once the label is confirmed again."""

    recording = models.ForeignKey(Recording, models.CASCADE, related_name="doubts")
    kind = models.CharField(max_length=12, choices=DoubtKind)
    suggested = models.CharField(max_length=12, choices=FINDING_CHOICES, blank=True)
    score = models.FloatField(help_text="The suggestion's probability, or the outlier's z-score.")
    found_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.get_kind_display()
