"""Giving each person to training or to testing, once."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db import transaction

from processing.curation.starter import TEST_FOLD, starter_people, starter_recordings
from processing.datasets import fold_of
from screening.curation.choices import Side
from screening.curation.models import Assignment, Fingerprint
from screening.recordings.models import Person

BATCH = 500
PERSON = "recording__heart_check__person"


@dataclass
class Heard:
    """One person's fingerprinted recordings."""

    holder: Any
    """A household shares its account or browser, and may record one heart under two names."""
    fold: int
    starter_sides: set[str] = field(default_factory=set)
    groups: set[int] = field(default_factory=set)
    unsided: list[int] = field(default_factory=list)


def holder_of(person_id: UUID, owner_id: int | None, is_clinic: bool, visitor: UUID | None) -> Any:
    """Whose side a person shares. A clinic's patients are no household."""
    return owner_id if owner_id and not is_clinic else visitor or person_id


def first_fold(holder: Any, published: int | None) -> int:
    return fold_of(str(holder)) if published is None else published


def assign_sides() -> None:
    """Run after `find_copies`. A sound that is already on one side takes its person there.

    Someone who is tied to both sides, by copies or by merged accounts, is barred from both.
    """
    people, group_sides = _gather()
    assigned = {each.person_id: each for each in Assignment.objects.all()}
    households = {people[key].holder: each.side for key, each in assigned.items() if key in people}
    new, barred = [], []
    stamps: dict[str, list[int]] = defaultdict(list)
    for person_id, heard in people.items():
        ties = heard.starter_sides.union(*(group_sides[group] for group in heard.groups))
        if (assignment := assigned.get(person_id)) is None:
            by_fold = Side.TEST if heard.fold == TEST_FOLD else Side.TRAINING
            side = min(ties) if ties else households.setdefault(heard.holder, by_fold)
            new.append(assignment := Assignment(person_id=person_id, side=side))
        if ties - {assignment.side}:
            barred.append(person_id)
        elif not assignment.is_barred:
            stamps[assignment.side] += heard.unsided
            for group in heard.groups:
                group_sides[group].add(assignment.side)
    _save(new, set(barred), stamps)


def _gather() -> tuple[dict[UUID, Heard], dict[int, set[str]]]:
    starter = starter_recordings()
    is_reference = starter_people()
    person_of = dict(zip(starter.names, starter.people, strict=True))
    people: dict[UUID, Heard] = {}
    group_sides: dict[int, set[str]] = defaultdict(set)
    compared = Fingerprint.objects.exclude(group=None).order_by("pk")
    rows = compared.values_list(
        *("pk", "group", "side", "starter_name", "recording__annotation__fold", PERSON),
        *(
            f"{PERSON}__{name}"
            for name in ("import_key", "owner", "owner__is_clinician", "visitor")
        ),
    )
    for pk, group, side, name, fold, person_id, key, owner, is_clinician, visitor in rows:
        holder = holder_of(person_id, owner, is_clinician, visitor)
        heard = people.setdefault(person_id, Heard(holder, first_fold(holder, fold)))
        heard.groups.add(group)
        for known in (key, person_of.get(name)):
            if known and known in is_reference:
                heard.starter_sides.add(Side.TEST if is_reference[known] else Side.TRAINING)
        if side:
            group_sides[group].add(side)
        else:
            heard.unsided.append(pk)
    return people, group_sides


def _save(new: list[Assignment], barred: set[UUID], stamps: dict[str, list[int]]) -> None:
    for first in range(0, len(new), BATCH):
        batch = {each.person_id: each for each in new[first : first + BATCH]}
        with transaction.atomic():
            # Anyone may have been erased since they were read.
            present = Person.objects.select_for_update(no_key=True).filter(pk__in=batch)
            kept = [batch[key] for key in present.values_list("pk", flat=True)]
            for assignment in kept:
                assignment.is_barred = assignment.person_id in barred
            Assignment.objects.bulk_create(kept, ignore_conflicts=True)
    for person_id in barred:
        Assignment.objects.filter(pk=person_id).update(is_barred=True)
    for side, ids in stamps.items():
        for first in range(0, len(ids), BATCH):
            Fingerprint.objects.filter(pk__in=ids[first : first + BATCH], side="").update(side=side)
