"""Storing one entry of a data set as a person, a check, a recording, a label and consents."""

import hashlib
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import Count, Q
from django.utils.crypto import salted_hmac

from processing.datasets import Entry
from processing.datasets.tables.person_ids import formatted_ids
from screening.curation.models import Annotation
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.choices import ConsentBasis, Device, Origin, Purpose, Site
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import give_consent
from screening.recordings.uploading.uploads import add_recording
from screening.review.choices import (
    CANNOT_TELL,
    CONFIRMED_CHOICES,
    GRADE_CHOICES,
    TIMING_CHOICES,
    Reason,
)
from screening.review.labels.imported_labels import add_published_label
from screening.review.queue.cases import send_to_review

# By the start of a public source's name.
DEVICES = {
    "pascal-a": Device.ISTETHOSCOPE,
    "pascal-b": Device.STETHOSCOPE,
    "bmd-hs": Device.STETHOSCOPE,
    "circor": Device.STETHOSCOPE,
    "physionet": Device.STETHOSCOPE,
}
GRADES = {f"{numeral}/VI": grade for grade, numeral in GRADE_CHOICES.items()}
SITES_A_CHECK = 4
LONGEST_KEY = 200
UNLABELLED_NOTE = "It was imported without a label."
NO_LICENCE = "A curator imported this data set, and vouched for the right to use it so."


def add_entry(entry: Entry, sha256: str, may_publish: bool) -> bool:
    """False if another import got there first. Raises `Refusal` if the file is not usable audio.

    The file is stored outside the transaction, which would otherwise keep uploads waiting. If the
    run stops between the two, the idempotency key brings the next run back to the same recording.
    """
    key = import_key(entry.person)
    for is_last_try in (False, True):
        try:
            recording = _store(entry, sha256, _check_for(entry, key, may_publish))
            return _describe(recording, entry, sha256, may_publish)
        except IntegrityError:
            # Another import added this person at the same moment.
            if is_last_try:
                raise
    return False


def import_key(person: str) -> str:
    key = storable(person)
    if len(key) <= LONGEST_KEY:
        return key
    return hashlib.sha256(key.encode()).hexdigest()


def storable(value: Any) -> Any:
    """Without the NULs and lone surrogates that tables can hold and databases refuse."""
    if isinstance(value, str):
        return value.replace("\0", "").encode(errors="replace").decode()
    if isinstance(value, dict):
        return {storable(key): storable(item) for key, item in value.items()}
    return [storable(item) for item in value] if isinstance(value, list) else value


def marks_of(entry: Entry) -> dict[str, list[list[Any]]]:
    return {
        "states": [[span.start_s, span.end_s, span.state] for span in entry.states],
        "sounds": [[sound.kind, sound.start_s, sound.end_s] for sound in entry.sounds],
    }


def add_label(annotation: Annotation, note: str = "") -> None:
    """The data set's own. A clinician's or a curator's outranks it."""
    is_finding = annotation.label in CONFIRMED_CHOICES
    timing = "diastolic" if "diastolic" in annotation.murmur_timing else annotation.murmur_timing
    add_published_label(
        recording=annotation.recording,
        finding=annotation.label if is_finding else CANNOT_TELL,
        timing=timing if timing in TIMING_CHOICES else "",
        grade=GRADES.get(annotation.murmur_grade),
        note=note if is_finding else f"Published as {annotation.label}.",
    )


def refer_if_unlabelled(recording: Recording) -> None:
    """Once it has been analysed, and only once. The caller holds the lock of its check."""
    unlabelled = Annotation.objects.filter(recording=recording, label="")
    if recording.origin == Origin.IMPORT and unlabelled.filter(recording__referrals=None).exists():
        send_to_review(recordings=[recording], reason=Reason.CURATOR, note=UNLABELLED_NOTE)


def _known_person(key: str) -> Person | None:
    """Earlier releases stored an id such as 1,001 as it was written. It gets today's key."""
    collection, _, digits = key.rpartition("-")
    spellings = formatted_ids(digits) if collection and digits.isdecimal() else []
    keys = [key, *(f"{collection}-{each}" for each in spellings)]
    # Saying that the key is not empty lets the database use its partial index.
    found = Person.objects.filter(~Q(import_key=""), import_key__in=keys)
    person = min(found, key=lambda each: keys.index(each.import_key), default=None)
    if person and person.import_key != key:
        person.import_key = key
        person.save(update_fields=["import_key"])
    return person


def _check_for(entry: Entry, key: str, may_publish: bool) -> Check:
    """Different sites of one person make one check, as long as they share their consent."""
    person = _known_person(key)
    if person is None:
        person = Person(import_key=key, age_group=entry.age_group)
    elif entry.site:
        publishable = Q(consents__purpose=Purpose.PUBLICATION)
        checks = person.checks.filter(publishable if may_publish else ~publishable)
        others = checks.filter(age_group=entry.age_group).exclude(
            recordings__site=recording_site(entry)
        )
        roomy = others.annotate(size=Count("recordings")).filter(size__lt=SITES_A_CHECK)
        if heart_check := roomy.order_by("created_at").first():
            return heart_check
    return Check(person=person, age_group=entry.age_group)


def _store(entry: Entry, sha256: str, heart_check: Check) -> Recording:
    return add_recording(
        audio=entry.path,
        heart_check=heart_check,
        name=entry.name,
        # Secret, or an uploader of the same file could claim the recording with it.
        idempotency_key=salted_hmac("import", sha256, algorithm="sha256").hexdigest(),
        origin=Origin.IMPORT,
        site=recording_site(entry),
        device=_device(entry),
        source=storable(entry.source)[:100],
        licence=storable(entry.licence)[:500],
        credit=storable(entry.credit),
    ).recording


@transaction.atomic
def _describe(recording: Recording, entry: Entry, sha256: str, may_publish: bool) -> bool:
    names = ("label", "fold", "quality", "diagnosis", "site", "murmur_timing", "murmur_grade")
    fields = storable({name: getattr(entry, name) for name in (*names, "extra")}) | marks_of(entry)
    annotation, is_new = Annotation.objects.get_or_create(
        sha256=sha256, defaults={"recording": recording, **fields}
    )
    if not is_new:
        return False
    if entry.label:
        add_label(annotation)
    else:
        # A worker may have analysed it already, before it was known to have no label.
        lock_check(recording.heart_check_id)
        recording.refresh_from_db()
        refer_if_unlabelled(recording)
    for purpose in (Purpose.TRAINING, Purpose.PUBLICATION)[: 1 + may_publish]:
        give_consent(
            heart_check=recording.heart_check,
            purpose=purpose,
            wording=recording.licence or NO_LICENCE,
            basis=ConsentBasis.LICENCE,
        )
    return True


def recording_site(entry: Entry) -> str:
    return entry.site if entry.site in ("", *Site.values) else Site.OTHER


def _device(entry: Entry) -> str:
    if (stated := entry.extra.get("device", "").lower()) in Device.values:
        return stated
    return next((kind for start, kind in DEVICES.items() if entry.source.startswith(start)), "")
