"""Whose heart a check is of, and handing a browser's checks to an account."""

import uuid
from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from processing.vocabulary import AgeGroup
from screening.accounts.models import User
from screening.recordings import hooks
from screening.recordings.ages import age_group_of, fits_birth_month
from screening.recordings.analysis.age_changes import analyse_for_new_age
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.choices import Symptom
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import withdraw_unfitting
from screening.recordings.sources.assigning import assign_sources

# Too young to be the one holding the phone, whatever the form says.
YOUNG_CHILDREN = (AgeGroup.NEONATE, AgeGroup.INFANT, AgeGroup.CHILD)
DETAILS = ["age_group", "age_changed_at", "symptoms", "symptom_added_at"]


def person_for(
    *, owner: User | None, visitor: uuid.UUID | None, is_self: bool = False, reference: str = ""
) -> Person:
    """The holder's own entry, or the one of that name. Otherwise a new one, not yet saved."""
    new = Person(
        owner=owner, visitor=None if owner else visitor, is_self=is_self, reference=reference
    )
    if owner is None and visitor is None:
        return new
    return _same_person(new, Person.objects.filter(owner=owner, visitor=new.visitor)) or new


def update_check(*, heart_check: Check, age_group: str, symptoms: Iterable[str]) -> None:
    """An unsaved check stays so, until `add_recording` saves it. With no age group, it takes the
    one that its person has reached."""
    ticked = sorted(set(symptoms) & set(Symptom.values), key=Symptom.values.index)
    born, day = heart_check.person.birth_month, timezone.localdate(heart_check.created_at)
    if born and age_group and not fits_birth_month(age_group, born, day):
        # One of the two is a slip, and the age is what was said last.
        set_birth_month(person=heart_check.person, birth_month=None)
    if not heart_check._state.adding:
        _change_details(heart_check, age_group, ticked)
        return
    heart_check.age_group = age_group or age_group_of(heart_check.person)
    heart_check.symptoms = ticked
    if heart_check.person._state.adding:
        heart_check.person.age_group = heart_check.age_group


def set_birth_month(*, person: Person, birth_month: date | None) -> None:
    person.birth_month = birth_month
    if not person._state.adding:
        person.save(update_fields=["birth_month"])


@transaction.atomic
def _change_details(heart_check: Check, age_group: str, symptoms: list[str]) -> None:
    if lock_check(heart_check.pk) is None:
        return
    heart_check.refresh_from_db(fields=DETAILS)
    if (age_group, symptoms) == (heart_check.age_group, heart_check.symptoms):
        return
    if set(symptoms) - set(heart_check.symptoms):
        heart_check.symptom_added_at = timezone.now()
    if age_group != heart_check.age_group:
        heart_check.age_changed_at = timezone.now()
    heart_check.age_group, heart_check.symptoms = age_group, symptoms
    heart_check.save(update_fields=DETAILS)
    assign_sources(heart_check.recordings.all())
    analyse_for_new_age(heart_check)
    withdraw_unfitting(heart_check=heart_check)
    for handler in hooks.after_details_change:
        handler(heart_check)


@transaction.atomic
def adopt_checks(*, visitor: uuid.UUID, owner: User) -> int:
    """Give an account what a browser made without one, and say how many checks that was."""
    people = Person.objects.filter(owner=None, visitor=visitor)
    count = Check.objects.filter(person__in=people).count()
    Recording.objects.filter(heart_check__person__in=people).update(uploader=owner)
    for person in people:
        if known := _same_person(person, owner.people.all()):
            person.checks.update(person=known)
            known.birth_month = known.birth_month or person.birth_month
            known.save(update_fields=["birth_month"])
            person.delete()
        else:
            person.owner, person.visitor = owner, None
            person.save(update_fields=["owner", "visitor"])
    return count


def _same_person(person: Person, among: QuerySet[Person]) -> Person | None:
    if person.is_self:
        return among.filter(is_self=True).order_by("created_at").first()
    return among.filter(reference=person.reference).first() if person.reference else None
