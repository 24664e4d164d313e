from screening.review.agreement.known_answers import add_known_answer
from screening.review.patients.patient_uploads import start_check


def _check(world):
    return start_check(clinician=world.users["clinician"], fields={"reference": "Bed 12"})


def patient(world):
    return _check(world).person_id


def patients_check(world):
    return _check(world).pk


def known_answer(world):
    return add_known_answer(recording=world.recording, finding="normal", actor=None).recording_id
