"""Adding one patient to a roster, and correcting their details."""

import uuid
from datetime import timedelta
from itertools import count
from typing import Any

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.models import Patient, Programme
from screening.recordings.models import Check, Person
from screening.recordings.people import update_check
from screening.review.patients.references import tidy_reference

DETAILS = ("reference", "name", "group", "age_group", "contact")
KEYS = ("reference_key", "name_key", "sort_key")
MAX_PATIENTS = 50_000
# An age that changes later than this after a check may be a birthday, and leaves the check alone.
CORRECTION_WINDOW = timedelta(days=30)


def lock_roster(programme: Programme, adding: int = 0) -> None:
    """Whoever adds or renames a patient takes this, so that near matches cannot cross."""
    if not Programme.objects.select_for_update(no_key=True).filter(pk=programme.pk):
        raise Http404
    if adding and programme.patients.count() + adding > MAX_PATIENTS:
        message = _("A roster holds at most %s people. Start another programme.")
        raise Refusal("roster_full", message % f"{MAX_PATIENTS:,}", status=409)


def new_patient(programme: Programme, **details: Any) -> Patient:
    """Not yet saved."""
    patient = Patient(programme=programme, **details)
    patient.reference = tidy_reference(patient.reference)
    patient.set_keys()
    return patient


@transaction.atomic
def add_patient(
    *,
    programme: Programme,
    actor: User,
    id: uuid.UUID | None = None,
    is_different: bool = False,
    number_if_taken: bool = False,
    **details: Any,
) -> Patient:
    """A reference that nearly matches is refused, unless `is_different` says it is someone else.

    The same `id` twice adds one patient. A tablet with no signal cannot know what a colleague
    has added, so with `number_if_taken` a reference in use gets a number after it.
    """
    lock_roster(programme, adding=1)
    if id and (known := Patient.objects.filter(pk=id).first()):
        if known.programme_id != programme.pk:
            raise Refusal("id_taken", _("That id is in use."), status=409)
        return known
    patient = new_patient(programme, id=id or uuid.uuid4(), **details)
    if number_if_taken:
        _make_unique(patient)
    _refuse_matches(patient, is_different)
    patient.save(force_insert=True)
    audit.record(action="patient.add", actor=actor, target=patient)
    return patient


@transaction.atomic
def change_patient(
    *, patient: Patient, actor: User, is_different: bool = False, **details: Any
) -> None:
    lock_roster(patient.programme)
    key_before, age_before = patient.reference_key, patient.age_group
    for field, value in details.items():
        setattr(patient, field, value)
    patient.reference = tidy_reference(patient.reference)
    patient.set_keys()
    _refuse_matches(patient, is_different or patient.reference_key == key_before)
    if patient.age_group != age_before:
        _correct_age(patient)
    patient.save(update_fields=[*details, *KEYS])
    patient.refresh_from_db()
    audit.record(action="patient.change", actor=actor, target=patient, fields=sorted(details))


def _correct_age(patient: Patient) -> None:
    recent = timezone.now() - CORRECTION_WINDOW
    for heart_check in Check.objects.filter(person__patient=patient, created_at__gt=recent):
        update_check(
            heart_check=heart_check, age_group=patient.age_group, symptoms=heart_check.symptoms
        )
    Person.objects.filter(patient=patient).update(age_group=patient.age_group)


def _make_unique(patient: Patient) -> None:
    stem, numbers = patient.reference[:90], count(2)
    while patient.programme.patients.filter(reference=patient.reference).exists():
        patient.reference = f"{stem} ({next(numbers)})"
    patient.set_keys()


def _refuse_matches(patient: Patient, is_different: bool) -> None:
    others = patient.programme.patients.exclude(pk=patient.pk)
    near = list(others.filter(reference_key=patient.reference_key))
    if any(each.reference == patient.reference for each in near):
        message = _("“%s” is already on the roster.") % patient.reference
        raise Refusal("reference_taken", message, status=409)
    if near and not is_different:
        message = _("“%(new)s” is very like “%(known)s”, who is on the roster. Is it someone else?")
        known = ", ".join(filter(None, [near[0].reference, near[0].name]))
        names = {"new": patient.reference, "known": known}
        raise Refusal("near_match", message % names, status=409)
