"""A holder's checks, by person and over time."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Count, Exists, OuterRef, Prefetch, Q, QuerySet
from django.utils.translation import gettext as _

from screening.recordings import hooks
from screening.recordings.choices import Origin
from screening.recordings.models import Check, Person, Recording
from screening.recordings.results.advice.situation import Situation
from screening.recordings.results.answers import Answer, answer_for, situation_of
from screening.recordings.results.wording.findings import rhythm_headline, sound_headline

# A year of weekly checks. More would merge into a smear on a phone.
MOST_RATES = 52
# A resting rate drifts by this much from one minute to the next.
SAME_RATE_BPM = 5


@dataclass(frozen=True)
class Rates:
    """One person's heart rates, oldest first."""

    name: str
    points: list[tuple[datetime, float]]


@dataclass(frozen=True)
class Comparison:
    earlier_at: datetime
    changes: list[str]


def own_checks(people: QuerySet[Person]) -> QuerySet[Any]:
    """Those with a recording, newest first."""
    recordings = Recording.objects.filter(heart_check=OuterRef("pk"))
    return (
        Check.objects.filter(person__in=people)
        .select_related("person")
        .annotate(
            recording_count=Count("recordings"),
            is_simulated=Exists(recordings.filter(origin=Origin.SIMULATED)),
        )
        .filter(recording_count__gt=0)
        .order_by("-created_at")
    )


def standing_review(heart_check: Check) -> hooks.ClinicianAnswer | None:
    """A clinician's answer, if it is what the advice leads with."""
    answer = answer_for(heart_check)
    return answer.clinician if answer.is_led_by_clinician else None


def compare_with_last(answer: Answer) -> Comparison | None:
    """With the same person's last check in which the heart was heard."""
    if answer.is_simulated or answer.is_pending or not answer.usable:
        return None
    heart_check = answer.heart_check
    earlier = _heard_checks(heart_check.person).filter(created_at__lt=heart_check.created_at)
    if (last := earlier.first()) is None:
        return None
    before, now = situation_of(last, last.recordings.all()), answer.situation
    changes = [
        _("%(name)s: was “%(before)s”, now “%(now)s”.")
        % {"name": new.name, "before": old.answer, "now": new.answer}
        for old, new in ((of(before), of(now)) for of in (sound_headline, rhythm_headline))
        if old.answer != new.answer
    ]
    if set(before.concerns) - set(now.concerns):
        changes.append(_("A quiet check does not undo the earlier advice."))
    return Comparison(last.created_at, [*changes, *_rate_change(before, now)])


def rates_over_time(people: QuerySet[Person], shown: list[Check]) -> list[Rates]:
    """For each person of the `shown` checks who has two rates or more."""
    known = people.filter(Q(is_self=True) | ~Q(reference=""), checks__in=shown).distinct()
    found = []
    for person in known.order_by("-is_self", "reference"):
        points = [
            (each.created_at, rate_bpm)
            for each in _heard_checks(person)[:MOST_RATES]
            if (rate_bpm := situation_of(each, each.recordings.all()).telling_rate_bpm)
        ]
        if len(points) > 1:
            found.append(Rates(person.reference or _("You"), points[::-1]))
    return found


def _heard_checks(person: Person) -> QuerySet[Any]:
    recordings = Recording.objects.select_related("analysis").defer("analysis__features")
    checks = own_checks(Person.objects.filter(pk=person.pk))
    heard = checks.filter(is_simulated=False, outcome__in=["clear", "flagged"])
    return heard.prefetch_related(Prefetch("recordings", recordings))


def _rate_change(before: Situation, now: Situation) -> list[str]:
    if before.telling_rate_bpm is None or now.telling_rate_bpm is None:
        return []
    rates = {"before": round(before.telling_rate_bpm), "now": round(now.telling_rate_bpm)}
    if abs(rates["now"] - rates["before"]) <= SAME_RATE_BPM:
        return [_("The heart rate is about the same.")]
    return [_("The heart rate went from %(before)d to %(now)d.") % rates]
