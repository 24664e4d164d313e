"""Turning a referral's result into a diagnosis that its device's model can learn from."""

from screening.accounts.models import User
from screening.programmes.models import Patient
from screening.recordings.models import Diagnosis
from screening.recordings.sources.diagnoses import set_diagnosis


def sync_diagnoses(*, patient: Patient, actor: User) -> None:
    """A diagnosis stands only while the patient's consent to training does."""
    referrals = list(patient.referrals.select_related("heart_check"))
    for heart_check in {each.heart_check for each in referrals if each.heart_check}:
        found = {each.is_abnormal for each in referrals if each.heart_check == heart_check}
        known = [each for each in found if each is not None and patient.consent_to_training]
        is_abnormal = max(known, default=None)
        stored = Diagnosis.objects.filter(heart_check=heart_check).first()
        if is_abnormal != (stored and stored.is_abnormal):
            set_diagnosis(heart_check=heart_check, is_abnormal=is_abnormal, actor=actor)
