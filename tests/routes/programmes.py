"""A route's arguments must name rows of one programme, so each finds what another has made."""

import uuid

from screening.core.storage import local_path
from screening.programmes.models import Programme
from screening.programmes.referrals.history import refer_patient
from screening.programmes.teams.devices import add_device
from screening.programmes.teams.programmes import start_programme
from screening.programmes.visits.recording import open_check
from screening.recordings.analysis.analysing import analyse
from screening.recordings.uploading.uploads import add_recording
from tests.screening.programmes.rows import enrol


def _programme(world):
    known = Programme.objects.filter(name="Routes").first()
    programme = known or start_programme(actor=world.users["clinician"], name="Routes")
    programme.members.get_or_create(user=world.users["screener"])
    return programme


def _patient(world):
    programme = _programme(world)
    return programme.patients.first() or enrol(programme, "A-1", name="Private Name")


def programme_id(world):
    return _programme(world).pk


def patient_id(world):
    return _patient(world).pk


def patients_check(world):
    return open_check(patient=_patient(world), check_id=uuid.uuid4()).pk


def patients_recording(world):
    heart_check = open_check(patient=_patient(world), check_id=uuid.uuid4())
    with local_path(world.recording.original) as audio:
        recording = add_recording(audio=audio, heart_check=heart_check).recording
    analyse(recording_id=recording.pk)
    return recording.pk


def referral_id(world):
    patient = _patient(world)
    known = patient.referrals.first()
    return (known or refer_patient(patient=patient, actor=world.users["screener"])).pk


def member_id(world):
    return _programme(world).members.get(user=world.users["screener"]).pk


def device_id(world):
    given = {"name": "Scope", "kind": "stethoscope", "actor": world.users["clinician"]}
    return add_device(programme=_programme(world), **given).pk
