"""A clinician's own patients. Only that clinician ever sees a patient's reference."""

from django.db import transaction
from django.db.models import Count, F, Max, Prefetch, Q, QuerySet

from screening.accounts.models import User
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Check, Person, Recording
from screening.review.choices import Reason
from screening.review.models import Case
from screening.review.queue.cases import refer
from screening.review.requests import case_of


def patients_of(clinician: User) -> QuerySet[Person]:
    return (
        Person.objects.filter(owner=clinician)
        .exclude(reference="")
        .annotate(
            check_count=Count("checks", filter=Q(checks__recordings__isnull=False), distinct=True),
            last_check_at=Max("checks__created_at"),
        )
        .order_by(F("last_check_at").desc(nulls_last=True), "pk")
    )


def checks_of(patient: Person) -> QuerySet[Check]:
    recordings = Recording.objects.select_related("analysis", "confirmed").order_by("created_at")
    checks = patient.checks.exclude(recordings=None).order_by("-created_at")
    return checks.prefetch_related(Prefetch("recordings", recordings), "cases")


def find_patient(*, clinician: User, reference: str, age_group: str = "") -> Person:
    """A reference that is new makes a patient. Letter case and extra spaces make no new one."""
    reference = " ".join(reference.split())
    own = Person.objects.filter(owner=clinician)
    patient = own.filter(reference__iexact=reference).first()
    if patient is None:
        patient, _created = own.get_or_create(owner=clinician, reference=reference)
    if age_group and age_group != patient.age_group:
        patient.age_group = age_group
        patient.save(update_fields=["age_group"])
    return patient


@transaction.atomic
def open_for_labelling(*, heart_check: Check) -> Case:
    """Put every site of a patient's check before a clinician, if that has not been done."""
    lock_check(heart_check.pk)
    case = case_of(heart_check)
    if case and case.referrals.filter(recording=None).exists():
        return case
    return refer(heart_check=heart_check, reason=Reason.CLINIC)
