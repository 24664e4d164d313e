"""Patients and checks for tests, made by the site's own functions from dictated results."""

import uuid

from screening.programmes.choices import SITES
from screening.programmes.rosters.consents import record_consent
from screening.programmes.rosters.patients import add_patient
from screening.programmes.visits.recording import open_check
from tests.screening.review import case_rows


def enrol(programme, reference, consent=True, to_training=False, **details):
    actor = programme.members.first().user
    patient = add_patient(programme=programme, actor=actor, reference=reference, **details)
    if consent is not None:
        record_consent(patient=patient, to_screening=consent, to_training=to_training, actor=actor)
    return patient


def screen(patient, *findings, uploader=None, **visit):
    heart_check = open_check(patient=patient, check_id=uuid.uuid4(), **visit)
    for site, finding in zip(SITES, findings, strict=False):
        case_rows.site(heart_check, finding, site=site, uploader=uploader)
    patient.refresh_from_db()
    return heart_check


def stage(patient):
    patient.refresh_from_db()
    return patient.stage
