"""What a tablet needs of a roster for a screening day, and no more: no contacts, no history."""

from collections import Counter
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from processing.vocabulary import Outcome
from screening.programmes.choices import Stage
from screening.programmes.models import Patient, Programme
from screening.programmes.rosters import listing
from screening.programmes.visits.recording import SITTING
from screening.recordings.choices import PENDING
from screening.recordings.models import Check, Recording
from screening.recordings.results.wording.spots import FIGURES

AWAITED = (Stage.NO_CONSENT, Stage.TO_SCREEN, Stage.TO_RETAKE)
# Several days' work. A longer roster is taken a group at a time.
MAX_PEOPLE = 2000
# A site shows the best of its takes.
SITE_STATES = ("unusable", "waiting", "usable")


def day_list(programme: Programme, group: str = "", patient: UUID | None = None) -> dict[str, Any]:
    """Those who are still to be recorded, those who were today, and `patient`.

    Every group is listed if all fit, so that a team with no signal can go on to the next class.
    """
    recent = Check.objects.filter(
        person__patient__programme=programme, created_at__gt=timezone.now() - SITTING
    )
    awaited = listing.listed(programme).filter(
        Q(stage__in=AWAITED) | Q(person__in=recent.values("person"))
    )
    counts = listing.counts(programme)
    if group in counts.groups and awaited.count() > MAX_PEOPLE:
        awaited = awaited.filter(group=group)
    found = list(awaited[: MAX_PEOPLE + 1])
    asked_for = programme.patients.filter(pk__in=[patient] if patient else [])
    people = dict.fromkeys([*found[:MAX_PEOPLE], *asked_for])
    checks = _open_checks(programme, recent)
    return {
        "people": [_person(each, checks.get(each.person_id)) for each in people],
        "is_cut_short": len(found) > MAX_PEOPLE,
        "groups": counts.groups,
        "to_refer": counts.of(Stage.TO_REFER) + counts.of(Stage.IN_REVIEW),
        "is_any_urgent": counts.urgent > 0,
        "devices": list(programme.devices.filter(is_retired=False).values("id", "name")),
        "sites_needed": programme.sites_needed,
    }


def _person(patient: Patient, heart_check: dict[str, Any] | None) -> dict[str, Any]:
    # Advice from an earlier day must not pass for today's.
    step = patient.step if heart_check else None
    return {
        "id": patient.pk,
        "reference": patient.reference,
        "name": patient.name,
        "group": patient.group,
        "age": patient.get_age_group_display(),
        "figure": FIGURES.get(patient.age_group, "adult"),
        "consent": patient.consent,
        "stage": patient.stage,
        "next_step": str(step.headline) if step else "",
        "tone": step.tone if step else "",
        "check": heart_check,
    }


def _open_checks(programme: Programme, recent: QuerySet[Check]) -> dict[Any, dict[str, Any]]:
    """Each person's newest, by their `Person`."""
    devices: dict[int | None, UUID] = dict(programme.devices.values_list("source", "id"))
    checks: dict[UUID, dict[str, Any]] = {
        each.pk: {
            "id": each.pk,
            "person": each.person_id,
            "device": devices.get(each.named_source_id),
            "symptoms": each.symptoms,
            "screened_at": each.created_at,
            "sites": {},
            "tries": Counter(),
        }
        for each in recent.order_by("created_at")
    }
    takes = Recording.objects.filter(heart_check__in=list(checks))
    for check_id, site, status, outcome in takes.values_list(
        "heart_check", "site", "status", "analysis__outcome"
    ):
        is_usable = outcome in (Outcome.CLEAR, Outcome.FLAGGED)
        state = "usable" if is_usable else "waiting" if status in PENDING else "unusable"
        sites = checks[check_id]["sites"]
        checks[check_id]["tries"][site] += 1
        sites[site] = max(state, sites.get(site, state), key=SITE_STATES.index)
    return {each.pop("person"): each for each in checks.values()}
