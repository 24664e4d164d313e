"""A holder's checks, by person and over time."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Avg, Count, Exists, Max, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from screening.recordings import hooks
from screening.recordings.choices import PENDING, Origin
from screening.recordings.models import Check, Person, Recording

# A year of weekly checks. More would merge into a smear on a phone.
MOST_RATES = 52


@dataclass(frozen=True)
class Rates:
    """One person's heart rates, oldest first."""

    name: str
    points: list[tuple[datetime, float]]


def own_checks(people: QuerySet[Person]) -> QuerySet[Any]:
    """Newest first, each with what its line in the history shows."""
    recordings = Recording.objects.filter(heart_check=OuterRef("pk"))
    return (
        Check.objects.filter(person__in=people)
        .select_related("person")
        .annotate(
            heart_rate_bpm=Avg("recordings__analysis__heart_rate_bpm"),
            recording_count=Count("recordings"),
            recorded_at=Max("recordings__created_at"),
            is_pending=Exists(recordings.filter(status__in=PENDING)),
            is_simulated=Exists(recordings.filter(origin=Origin.SIMULATED)),
        )
        .filter(recording_count__gt=0)
        .order_by("-created_at")
    )


def standing_review(heart_check: Any) -> hooks.ClinicianAnswer | None:
    """A clinician's answer to one of `own_checks`, unless a recording or symptom came later."""
    answer = hooks.clinician_answer_to(heart_check)
    changed_at = heart_check.changed_at(heart_check.recorded_at)
    return answer if answer and answer.outlasts(changed_at) else None


def rates_over_time(people: QuerySet[Person], shown: list[Check]) -> list[Rates]:
    """For each person of the `shown` checks who has two rates or more."""
    known = people.filter(Q(is_self=True) | ~Q(reference=""), checks__in=shown).distinct()
    found = []
    for person in known.order_by("-is_self", "reference"):
        measured = own_checks(people.filter(pk=person.pk)).filter(
            heart_rate_bpm__isnull=False, is_simulated=False
        )
        points = list(measured.values_list("created_at", "heart_rate_bpm")[:MOST_RATES])
        if len(points) > 1:
            found.append(Rates(person.reference or _("You"), points[::-1]))
    return found
