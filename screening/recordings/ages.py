"""The age group that a person has reached. Where it is in doubt, the younger one is the safer."""

from datetime import date, datetime, timedelta
from itertools import takewhile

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


def fits_birth_month(age_group: str, birth_month: date, day: date) -> bool:
    return age_group in (age_group_at(birth_month, day), _group_of(day - birth_month))


def age_group_of(person: Person, at: datetime | None = None) -> str:
    """From their month of birth, or else the last age group given and the time since. Empty if
    neither is known."""
    at = at or timezone.now()
    if person.birth_month:
        return age_group_at(person.birth_month, timezone.localdate(at))
    if person._state.adding:
        return person.age_group
    checks = person.checks.exclude(age_group="").order_by("-created_at")
    given = list(checks.values_list("age_group", "created_at"))
    given = given or [(person.age_group, person.created_at)]
    # Counted from when the group was first given, or weekly checks would keep a newborn new.
    age_group, given_at = list(takewhile(lambda each: each[0] == given[0][0], given))[-1]
    return _group_of(STARTS_AT[age_group] + max(at - given_at, timedelta(0))) if age_group else ""


def _group_of(age: timedelta) -> str:
    reached = [group for group, start in STARTS_AT.items() if age >= start]
    return str(reached[-1] if reached else AgeGroup.NEONATE)
