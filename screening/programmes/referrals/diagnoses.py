"""Turning a referral's result into a diagnosis that its device's model can learn from."""

from screening.accounts.models import User
from screening.programmes.models import Patient
from screening.recordings.models import Diagnosis
from screening.recordings.sources.diagnoses import set_diagnosis


def sync_diagnoses(*, patient: Patient, actor: User) -> None:
    """A diagnosis stands only while the patient's consent to training does."""
    found = {
        referral.heart_check: referral.is_abnormal if patient.consent_to_training else None
        for referral in patient.referrals.order_by("is_concluded", "created_at")
        if referral.heart_check
    }
    for heart_check, is_abnormal in found.items():
        stored = Diagnosis.objects.filter(heart_check=heart_check).first()
        if is_abnormal != (stored and stored.is_abnormal):
            set_diagnosis(heart_check=heart_check, is_abnormal=is_abnormal, actor=actor)
