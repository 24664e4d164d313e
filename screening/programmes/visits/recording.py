"""Storing a patient's check and its recordings. Each step may be sent twice, and counts once."""

import hashlib
import uuid
from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.models import NamedDevice, Patient
from screening.programmes.rosters import stages
from screening.programmes.rosters.consents import apply_to_check
from screening.recordings.models import Check, Person, Recording
from screening.recordings.people import update_check
from screening.recordings.uploading.uploads import add_recording

# Retakes join a check for this long. After it, the patient gets a new one.
SITTING = timedelta(hours=18)
# Beyond this, a tablet's clock is more likely wrong than its recordings old.
LONGEST_OFFLINE = timedelta(days=90)
MAX_RECORDINGS = 40


def open_check(
    *,
    patient: Patient,
    check_id: uuid.UUID,
    device: NamedDevice | None = None,
    symptoms: Iterable[str] | None = None,
    screened_at: datetime | None = None,
) -> Check:
    """Sent again, it changes only the symptoms, and those only if they are given."""
    heart_check = _stored_check(patient, check_id, device, screened_at)
    if symptoms is not None:
        update_check(heart_check=heart_check, age_group=heart_check.age_group, symptoms=symptoms)
    return heart_check


def add_take(
    *,
    patient: Patient,
    heart_check: Check,
    audio: Path,
    site: str,
    screener: User,
    **details: Any,
) -> tuple[Recording, bool]:
    """The recording, and whether it is new. The file's name is not kept: it names the patient."""
    with audio.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    own = Recording.objects.filter(heart_check__person=heart_check.person_id)
    if earlier := own.filter(sha256=sha256, site=site).first():
        stages.refresh(patient.pk)
        return earlier, False
    _require_consent(patient)
    if heart_check.recordings.count() >= MAX_RECORDINGS:
        message = _("A check holds at most %d recordings.") % MAX_RECORDINGS
        raise Refusal("check_full", message, status=409)
    device = patient.programme.devices.filter(source=heart_check.named_source_id).first()
    upload = add_recording(
        audio=audio,
        heart_check=heart_check,
        uploader=screener,
        # Should two copies cross on their way, the database keeps one.
        idempotency_key=str(uuid.uuid5(heart_check.pk, site)),
        site=site,
        device=device.kind if device else "",
        **details,
    )
    stages.refresh(patient.pk)
    return upload.recording, not upload.is_repeat


@transaction.atomic
def _stored_check(
    patient: Patient, check_id: uuid.UUID, device: NamedDevice | None, screened_at: datetime | None
) -> Check:
    if stages.lock_patient(patient.pk) is None:
        raise Http404
    patient.refresh_from_db()
    if known := Check.objects.filter(pk=check_id).first():
        if known.person_id != patient.person_id:
            raise Refusal("id_taken", _("That id is in use."), status=409)
        return known
    _require_consent(patient)
    if patient.person is None:
        patient.person = Person.objects.create(age_group=patient.age_group)
        patient.save(update_fields=["person"])
    now = timezone.now()
    is_plausible = screened_at and now - LONGEST_OFFLINE < screened_at < now
    heart_check = Check.objects.create(
        id=check_id,
        person=patient.person,
        age_group=patient.age_group,
        named_source=device.source if device else None,
        created_at=screened_at if screened_at and is_plausible else now,
    )
    apply_to_check(patient, heart_check)
    return heart_check


def _require_consent(patient: Patient) -> None:
    if not patient.consent:
        message = _("Nothing is stored without consent. Record it on the patient's page first.")
        raise Refusal("no_consent", message, status=409)
