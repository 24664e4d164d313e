"""A clinician's own patients. Only that clinician ever sees a patient's reference."""

from django.db import transaction
from django.db.models import Count, F, Max, Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Check, Person, Recording
from screening.review.choices import Reason
from screening.review.models import Case
from screening.review.patients.references import reference_key, tidy_reference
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


class NearMatch(Refusal):
    """The reference may be another spelling of `patient`'s, and only the clinician can say."""

    def __init__(self, reference: str, patient: Person) -> None:
        text = _("“%(new)s” is very like your patient “%(known)s”. Is it the same person?")
        names = {"new": reference, "known": patient.reference}
        super().__init__("near_match", text % names, status=409)
        self.patient = patient


def refuse_near_match(*, clinician: User, reference: str) -> None:
    reference = tidy_reference(reference)
    if (near := _nearest(clinician, reference)) and near.reference != reference:
        raise NearMatch(reference, near)


def find_patient(
    *, clinician: User, reference: str, age_group: str = "", same_patient: bool | None = None
) -> Person:
    """A reference that is new makes a patient. `same_patient` settles one that nearly matches.

    Without it, a reference that differs only in letter case is the same patient, unless the age
    group says otherwise: then `NearMatch` is raised.
    """
    reference = tidy_reference(reference)
    patient = _nearest(clinician, reference)
    if patient and patient.reference != reference and not same_patient:
        if same_patient is False or patient.reference.casefold() != reference.casefold():
            patient = None
        elif age_group and patient.age_group not in ("", age_group):
            raise NearMatch(reference, patient)
    if patient is None:
        patient, _created = Person.objects.get_or_create(owner=clinician, reference=reference)
    if age_group and age_group != patient.age_group:
        patient.age_group = age_group
        patient.save(update_fields=["age_group"])
    return patient


def _nearest(clinician: User, reference: str) -> Person | None:
    own = Person.objects.filter(owner=clinician)
    if exact := own.filter(reference=reference).first():
        return exact
    key = reference_key(reference)
    known = own.exclude(reference="").order_by("created_at").values_list("reference", flat=True)
    near = [each for each in known if reference_key(each) == key]
    near.sort(key=lambda each: each.casefold() != reference.casefold())
    return own.get(reference=near[0]) if near else None


@transaction.atomic
def open_for_labelling(*, heart_check: Check) -> Case:
    """Put every site of a patient's check before a clinician, if that has not been done."""
    lock_check(heart_check.pk)
    case = case_of(heart_check)
    if case and case.referrals.filter(recording=None).exists():
        return case
    return refer(heart_check=heart_check, reason=Reason.CLINIC)
