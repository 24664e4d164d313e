"""Erasing a patient or one of their checks, and handing them all that a programme holds of them."""

import json
import zipfile
from typing import IO

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction

from screening.accounts import audit
from screening.accounts.models import User
from screening.programmes.models import Patient
from screening.programmes.rosters.patients import DETAILS
from screening.programmes.rosters.stages import lock_patient, refresh
from screening.recordings.models import Check, Person
from screening.recordings.privacy.data_export import fields_of, write_takeout
from screening.recordings.privacy.erasure import erase_check, erase_people

CONSENT_FIELDS = ("recorded_at", "to_screening", "to_training", "wording")
REFERRAL_FIELDS = ("test", "destination", "state", "echo_result", "ecg_result")
EVENT_FIELDS = ("kind", "on", "test", "result", "note", "recorded_at")


@transaction.atomic
def erase_patient(*, patient: Patient, actor: User | None) -> None:
    """Their line, consents, checks, audio, labels, referrals and diagnoses."""
    people = Person.objects.filter(patient=patient)
    erase_people(people=people, actor=actor)
    if lock_patient(patient.pk):
        # A tablet may have begun a check before the lock was had.
        erase_people(people=people, actor=actor)
        audit.record(action="patient.erase", actor=actor, target=patient)
        Patient.objects.filter(pk=patient.pk).delete()


@transaction.atomic
def erase_patients_check(*, patient: Patient, heart_check: Check, actor: User) -> None:
    """For one that is of someone else's heart. The patient and their referrals stay."""
    erase_check(heart_check=heart_check, actor=actor)
    refresh(patient.pk)


def write_patient_data(*, patient: Patient, actor: User, file: IO[bytes]) -> None:
    """The zip that an account holder gets, with `programme.json` added."""
    write_takeout(people=Person.objects.filter(patient=patient), account=None, file=file)
    data = fields_of(patient, DETAILS) | {
        "programme": patient.programme.name,
        "consents": [fields_of(each, CONSENT_FIELDS) for each in patient.consent_records.all()],
        "referrals": [
            fields_of(referral, REFERRAL_FIELDS)
            | {"history": [fields_of(event, EVENT_FIELDS) for event in referral.events.all()]}
            for referral in patient.referrals.order_by("created_at")
        ],
    }
    with zipfile.ZipFile(file, "a") as archive:
        text = json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1)
        archive.writestr("programme.json", text)
    audit.record(action="patient.export", actor=actor, target=patient)
