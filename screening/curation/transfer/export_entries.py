"""Recordings described as entries of a data set, with nothing that says who anyone is."""

from pathlib import Path
from typing import Any

from django.db.models import QuerySet
from django.utils.crypto import salted_hmac

from processing.curation.starter import TEST_FOLD, starter_people
from processing.datasets import Entry, StateSpan
from processing.results import HeartSound
from screening.curation.choices import Side
from screening.curation.retraining.splits import first_fold, holder_of
from screening.curation.selections import UNKNOWN_DEVICE
from screening.curation.transfer.import_entries import GRADES
from screening.curation.transfer.importing import FIRST_FILE_COLUMN
from screening.recordings.models import Person, Recording

GRADE_NAMES = {grade: name for name, grade in GRADES.items()}


def public_entries(recordings: QuerySet[Recording]) -> list[Entry]:
    """Each `name` is the recording's id, and each `path` its name in storage.

    The order is that of the pseudonyms, so it does not tell when anyone came.
    """
    related = ("heart_check__person__assignment", "heart_check__person__owner", "annotation")
    loaded = recordings.select_related(*related, "confirmed__label").order_by("created_at")
    entries = [_entry(recording) for recording in loaded.iterator()]
    return sorted(entries, key=lambda entry: (entry.source, entry.person))


def _entry(recording: Recording) -> Entry:
    person = recording.heart_check.person
    annotation = getattr(recording, "annotation", None)
    confirmed = getattr(recording, "confirmed", None)
    fields: dict[str, Any] = {"site": recording.site, "label": ""}
    if annotation:
        names = ("label", "quality", "diagnosis", "site", "murmur_timing", "murmur_grade")
        fields = {name: getattr(annotation, name) for name in names} | {
            "states": tuple(StateSpan(*span) for span in annotation.states),
            "sounds": tuple(HeartSound(*sound) for sound in annotation.sounds),
        }
    if confirmed and confirmed.finding != fields["label"]:
        fields |= {
            "label": confirmed.finding,
            "diagnosis": confirmed.label.cause,
            "murmur_timing": confirmed.label.timing,
            "murmur_grade": GRADE_NAMES.get(confirmed.label.grade, ""),
        }
    if confirmed and confirmed.sounds is not None:
        fields["sounds"] = tuple(
            HeartSound(each["kind"], each["start_s"], each["end_s"]) for each in confirmed.sounds
        )
    several = confirmed and confirmed.label.findings
    return Entry(
        path=Path(str(recording.original.name)),
        name=str(recording.pk),
        source=recording.source or recording.device or UNKNOWN_DEVICE,
        person=_pseudonym(person),
        fold=_fold(person, annotation.fold if annotation else None),
        age_group=recording.heart_check.age_group,
        licence=recording.licence,
        credit=recording.credit,
        extra={
            "device": recording.device,
            "labelled_by": confirmed.role if confirmed else "published",
            FIRST_FILE_COLUMN: annotation.sha256 if annotation else recording.sha256,
        }
        | ({"findings": "+".join(several)} if several else {}),
        **fields,
    )


def _pseudonym(person: Person) -> str:
    """A curator's own table may name people, so only the starter's public ids are kept."""
    if person.import_key in starter_people():
        return person.import_key
    return "person-" + salted_hmac("pseudonym", str(person.pk), algorithm="sha256").hexdigest()[:16]


def _fold(person: Person, published: int | None) -> int:
    """Fold 0 is the test people, so that a site which imports this keeps everyone's side."""
    is_clinic = person.owner is not None and person.owner.is_clinician
    fold = first_fold(holder_of(person.pk, person.owner_id, is_clinic, person.visitor), published)
    if (assignment := getattr(person, "assignment", None)) is None:
        return fold
    return TEST_FOLD if assignment.side == Side.TEST else max(fold, TEST_FOLD + 1)
