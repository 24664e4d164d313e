"""Lists of referrals, above all of those that are overdue."""

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from screening.programmes.choices import EventKind, ReferralState
from screening.programmes.models import CareReferral, ReferralEvent
from screening.programmes.reports.spreadsheets import csv_bytes

WHY_OVERDUE = {
    ReferralState.REFERRED.value: gettext_lazy("No appointment yet"),
    ReferralState.BOOKED.value: gettext_lazy("The appointment has passed"),
    ReferralState.SEEN.value: gettext_lazy("No clear result yet"),
}


def overdue(referrals: QuerySet[CareReferral]) -> QuerySet[CareReferral]:
    return referrals.filter(due_on__lt=timezone.localdate())


def by_due_date(referrals: QuerySet[CareReferral]) -> QuerySet[CareReferral]:
    """With each one's `last_note`, so that nobody is called twice."""
    notes = ReferralEvent.objects.filter(referral=OuterRef("pk"), kind=EventKind.NOTE)
    return (
        referrals.select_related("patient")
        .annotate(last_note=Subquery(notes.order_by("-recorded_at").values("note")[:1]))
        .order_by(F("due_on").asc(nulls_last=True), "-created_at")
    )


def recall_csv(referrals: QuerySet[CareReferral]) -> bytes:
    header = [_("Reference"), _("Name"), _("Group"), _("Contact"), _("Test")]
    header += [_("Referred"), _("Due"), _("Why"), _("Last note")]
    rows = [
        [
            *(each.patient.reference, each.patient.name, each.patient.group, each.patient.contact),
            *(each.get_test_display(), each.referred_on, each.due_on, WHY_OVERDUE[each.state]),
            each.last_note,  # type: ignore[attr-defined]
        ]
        for each in by_due_date(overdue(referrals))
    ]
    return csv_bytes([header, *rows])
