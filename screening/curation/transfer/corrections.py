"""Updating recordings that were imported before, from a corrected table."""

from collections import defaultdict
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from django.db.models import Q

from processing.datasets import Entry
from screening.curation.models import Annotation
from screening.curation.transfer.import_entries import (
    add_label,
    import_key,
    marks_of,
    recording_site,
    storable,
)
from screening.recordings.analysis.outcomes import lock_check, update_outcome
from screening.recordings.choices import ConsentBasis, Purpose
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import give_consent
from screening.review.choices import Reason
from screening.review.models import Referral
from screening.review.queue.cases import refer, refresh

LABEL_FIELDS = ("label", "murmur_timing", "murmur_grade")
FIELDS = (*LABEL_FIELDS, "diagnosis", "quality", "site")
# They describe a finding, so they go when the label changes.
DETAILS = ("murmur_timing", "murmur_grade", "diagnosis")
NOTE = "Corrected by a later import."


@dataclass(frozen=True)
class Correction:
    entry: Entry
    annotation: Annotation
    changes: dict[str, tuple[str, str]]
    """What each field was, and what it becomes."""


def correction_of(annotation: Annotation, entry: Entry) -> Correction | None:
    """What a table leaves out is not a correction, and erases nothing."""
    heart_check = annotation.recording.heart_check
    values = {name: (getattr(annotation, name), storable(getattr(entry, name))) for name in FIELDS}
    values["age_group"] = (heart_check.age_group, entry.age_group)
    if entry.person_is_given:
        values["person"] = (heart_check.person.import_key, import_key(entry.person))
    cleared = DETAILS if entry.label not in ("", annotation.label) else ()
    changes = {
        name: (before, after)
        for name, (before, after) in values.items()
        if before != after and (after or name in cleared)
    }
    before_marks = {"states": annotation.states, "sounds": annotation.sounds}
    if (entry.states or entry.sounds) and marks_of(entry) != before_marks:
        counts = (sum(map(len, marks.values())) for marks in (before_marks, marks_of(entry)))
        changes["segmentation"] = (f"{next(counts)} marks", f"{next(counts)} marks")
    return Correction(entry, annotation, changes) if changes else None


def apply_corrections(corrections: list[Correction]) -> None:
    by_check: dict[UUID, list[Correction]] = defaultdict(list)
    for correction in corrections:
        by_check[correction.annotation.recording.heart_check_id].append(correction)
    for check_id, same in by_check.items():
        _correct_check(check_id, same)


@transaction.atomic
def _correct_check(check_id: UUID, corrections: list[Correction]) -> None:
    if (heart_check := lock_check(check_id)) is None:
        return
    present = set(heart_check.recordings.values_list("pk", flat=True))
    moves: dict[tuple[str, str], list[UUID]] = defaultdict(list)
    for correction in (each for each in corrections if each.annotation.pk in present):
        _correct_annotation(correction)
        entry, changes = correction.entry, correction.changes
        if changes.keys() & {"person", "age_group"}:
            key = changes["person"][1] if "person" in changes else heart_check.person.import_key
            moves[key, entry.age_group or heart_check.age_group].append(correction.annotation.pk)
    former = heart_check.person
    for (key, age_group), ids in moves.items():
        _move(heart_check, ids, _person(key, age_group), age_group)
    for case in heart_check.cases.filter(is_test=False):
        refresh(case)
    if not former.checks.exists():
        former.delete()


def _correct_annotation(correction: Correction) -> None:
    entry, annotation, changes = correction.entry, correction.annotation, correction.changes
    for name in changes.keys() & FIELDS:
        setattr(annotation, name, changes[name][1])
    if "segmentation" in changes:
        annotation.states, annotation.sounds = marks_of(entry).values()
    if "person" in changes:
        annotation.fold = entry.fold
    annotation.extra |= storable(entry.extra)
    annotation.save()
    if "site" in changes:
        Recording.objects.filter(pk=annotation.pk).update(site=recording_site(entry))
    if changes.keys() & LABEL_FIELDS:
        add_label(annotation, NOTE)


def _person(key: str, age_group: str) -> Person:
    known = Person.objects.filter(~Q(import_key=""))
    return known.get_or_create(import_key=key, defaults={"age_group": age_group})[0]


def _move(heart_check: Check, ids: list[UUID], person: Person, age_group: str) -> None:
    """The whole check if these are all that it has. Otherwise they get one with its consents."""
    if not heart_check.recordings.exclude(pk__in=ids).exists():
        heart_check.person, heart_check.age_group = person, age_group
        heart_check.save(update_fields=["person", "age_group"])
        update_outcome(heart_check)
        return
    new = Check.objects.create(person=person, age_group=age_group)
    Recording.objects.filter(pk__in=ids).update(heart_check=new)
    for consent in heart_check.consents.filter(withdrawn_at=None):
        purpose, basis = Purpose(consent.purpose), ConsentBasis(consent.basis)
        give_consent(heart_check=new, purpose=purpose, wording=consent.wording, basis=basis)
    for each in (heart_check, new):
        update_outcome(each)
    waiting = Referral.objects.filter(recording__in=ids, case__is_waiting=True, case__is_test=False)
    for referral in list(waiting):
        refer(
            heart_check=new,
            recording=referral.recording,
            reason=Reason(referral.reason),
            chance=referral.chance,
            note=referral.note,
        )
