"""Recording what a patient agreed to, and carrying it to their checks and diagnoses."""

import uuid
from datetime import datetime

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from screening.accounts.models import User
from screening.programmes.models import ConsentRecord, Patient
from screening.programmes.referrals.diagnoses import sync_diagnoses
from screening.programmes.rosters import stages
from screening.recordings.choices import ConsentBasis, Purpose
from screening.recordings.models import Check
from screening.recordings.privacy.consents import give_consent, withdraw_consent

TO_SCREENING = _(
    "They, or their guardian, agree to be screened. The recordings are kept here, and the team "
    "and this site's clinicians may hear them."
)
TO_TRAINING = _(
    "They also agree that the recordings, and the result of any later echo or ECG, may be used "
    "without their name to improve the model."
)


def consent_record(
    patient: Patient, *, to_screening: bool, to_training: bool, actor: User, **fields: object
) -> ConsentRecord:
    """Not yet saved."""
    to_training = to_training and to_screening
    agreed = [TO_SCREENING] * to_screening + [TO_TRAINING] * to_training
    return ConsentRecord(
        patient=patient,
        to_screening=to_screening,
        to_training=to_training,
        wording=" ".join(map(str, agreed)),
        actor=actor,
        **fields,
    )


@transaction.atomic
def record_consent(
    *,
    patient: Patient,
    to_screening: bool,
    actor: User,
    to_training: bool = False,
    id: uuid.UUID | None = None,
    recorded_at: datetime | None = None,
    is_from_roster: bool = False,
) -> None:
    """The same `id` twice is recorded once. An answer that a tablet sends late keeps its own
    time, so it does not undo a newer one."""
    if stages.lock_patient(patient.pk) is None:
        raise Http404
    now = timezone.now()
    if id is None or not ConsentRecord.objects.filter(pk=id).exists():
        consent_record(
            patient,
            to_screening=to_screening,
            to_training=to_training,
            actor=actor,
            id=id or uuid.uuid4(),
            recorded_at=min(recorded_at or now, now),
            is_from_roster=is_from_roster,
        ).save()
    if newest := patient.consent_records.last():
        Patient.objects.filter(pk=patient.pk).update(
            consent=newest.to_screening, consent_to_training=newest.to_training
        )
    patient.refresh_from_db()
    for heart_check in Check.objects.filter(person__patient=patient):
        apply_to_check(patient, heart_check)
    sync_diagnoses(patient=patient, actor=actor)
    stages.refresh(patient.pk)
    patient.refresh_from_db()


def apply_to_check(patient: Patient, heart_check: Check) -> None:
    if patient.consent_to_training:
        give_consent(
            heart_check=heart_check,
            purpose=Purpose.TRAINING,
            wording=str(TO_TRAINING),
            basis=ConsentBasis.CLINICIAN,
        )
        return
    withdraw_consent(heart_check=heart_check, purpose=Purpose.TRAINING)
    if not patient.consent:
        withdraw_consent(heart_check=heart_check, purpose=Purpose.PUBLICATION)
