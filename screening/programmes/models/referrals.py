import uuid

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from screening.programmes.choices import EventKind, ReferralState, Test, TestResult
from screening.programmes.models.history import HistoryEntry
from screening.programmes.models.rosters import Patient
from screening.recordings.models import Check


class CareReferral(models.Model):
    """A patient sent for a test. Review's `Referral` is something else: a reason to hear a check.

    `referrals.history` derives its state, dates and results from its events.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="referrals")
    heart_check = models.ForeignKey(
        Check, models.SET_NULL, null=True, blank=True, related_name="care_referrals"
    )
    test = models.CharField(max_length=4, choices=Test)
    destination = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    state = models.CharField(max_length=8, choices=ReferralState, default=ReferralState.REFERRED)
    referred_on = models.DateField()
    booked_for = models.DateField(null=True, blank=True)
    seen_on = models.DateField(null=True, blank=True)
    due_on = models.DateField(null=True, blank=True, help_text="After this it is overdue.")
    echo_result = models.CharField(max_length=12, choices=TestResult, blank=True)
    ecg_result = models.CharField(max_length=12, choices=TestResult, blank=True)
    is_concluded = models.BooleanField(default=False, help_text="A result has answered it.")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["patient"], condition=Q(is_concluded=False), name="one_open_referral"
            )
        ]

    def __str__(self) -> str:
        return f"Referral {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("programmes:referral", args=[self.pk])

    @property
    def is_overdue(self) -> bool:
        return self.due_on is not None and self.due_on < timezone.localdate()

    @property
    def is_abnormal(self) -> bool | None:
        """The diagnosis. A normal ECG alone gives none, since it says nothing of the valves."""
        if TestResult.ABNORMAL in (self.echo_result, self.ecg_result):
            return True
        return False if self.echo_result == TestResult.NORMAL else None


class ReferralEvent(HistoryEntry):
    referral = models.ForeignKey(CareReferral, models.CASCADE, related_name="events")
    kind = models.CharField(max_length=8, choices=EventKind)
    on = models.DateField(help_text="When it happened. For a booking, the appointment's day.")
    test = models.CharField(max_length=4, choices=Test, blank=True)
    result = models.CharField(max_length=12, choices=TestResult, blank=True)
    note = models.CharField(max_length=500, blank=True)

    class Meta(HistoryEntry.Meta):
        constraints = [
            models.CheckConstraint(
                condition=~Q(kind=EventKind.RESULT) | (~Q(test="") & ~Q(result="")),
                name="result_names_its_test",
            )
        ]

    def __str__(self) -> str:
        return f"Referral event {self.pk}"
