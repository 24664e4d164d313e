"""The age group that a person has reached. Where it is in doubt, the younger one is the safer."""

from datetime import date, timedelta

from django.utils import timezone

from processing.vocabulary import AgeGroup
from screening.recordings.models import Person

YEAR = timedelta(days=365.25)
STARTS_AT: dict[str, timedelta] = {
    AgeGroup.NEONATE: timedelta(0),
    AgeGroup.INFANT: timedelta(weeks=4),
    AgeGroup.CHILD: YEAR,
    AgeGroup.ADOLESCENT: 12 * YEAR,
    AgeGroup.ADULT: 18 * YEAR,
}


def age_group_at(birth_month: date, day: date) -> str:
    """As if they were born on the last day of that month."""
    next_month = (birth_month.replace(day=1) + timedelta(days=31)).replace(day=1)
    return _group_of(day - next_month + timedelta(days=1))


def age_group_of(person: Person) -> str:
    """From their month of birth, or else the last age group given and the time since. Empty if
    neither is known."""
    if person.birth_month:
        return age_group_at(person.birth_month, timezone.localdate())
    if person._state.adding:
        return person.age_group
    given = person.checks.exclude(age_group="").order_by("created_at")
    last = given.values_list("age_group", "created_at").last()
    age_group, given_at = last or (person.age_group, person.created_at)
    return _group_of(STARTS_AT[age_group] + (timezone.now() - given_at)) if age_group else ""


def _group_of(age: timedelta) -> str:
    reached = [group for group, start in STARTS_AT.items() if age >= start]
    return str(reached[-1] if reached else AgeGroup.NEONATE)
