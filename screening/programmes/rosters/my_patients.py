"""Moving a clinician's own patients into a programme, with all their checks and consents."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet

from screening.accounts import audit
from screening.accounts.models import User
from screening.programmes.models import ConsentRecord, Programme
from screening.programmes.rosters import stages
from screening.programmes.rosters.patients import lock_roster, new_patient
from screening.recordings.models import Person
from screening.review.patients.patient_uploads import CONSENT_TO_STORE

MOST_AT_ONCE = 500


@dataclass(frozen=True)
class Moved:
    count: int
    left: list[str]
    """References that are, or are very like, one on the roster. Nobody is merged unasked."""


def movable_patients(clinician: User) -> QuerySet[Person]:
    """An account may also hold its family's checks, so the clinician picks from these."""
    return clinician.people.exclude(reference="").filter(is_self=False).order_by("reference")


@transaction.atomic
def move_patients(*, clinician: User, people: QuerySet[Person], programme: Programme) -> Moved:
    """Consent to training stays with the checks that it was given for, and covers no new one."""
    lock_roster(programme, adding=people.count())
    taken = set(programme.patients.values_list("reference_key", flat=True))
    count, left = 0, []
    for person in people.filter(owner=clinician):
        patient = new_patient(
            programme,
            person=person,
            reference=person.reference,
            age_group=person.age_group,
            consent=True,
        )
        if patient.reference_key in taken:
            left.append(person.reference)
            continue
        patient.save()
        ConsentRecord.objects.create(
            patient=patient,
            to_screening=True,
            to_training=False,
            wording=str(CONSENT_TO_STORE),
            actor=clinician,
            recorded_at=person.created_at,
        )
        Person.objects.filter(pk=person.pk).update(owner=None, reference="")
        stages.refresh(patient.pk)
        count += 1
    audit.record(action="roster.move", actor=clinician, target=programme, count=count)
    return Moved(count, left)
