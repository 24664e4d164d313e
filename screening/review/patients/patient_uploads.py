"""Storing a check that a clinician made of a patient."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from processing.audio import MAX_BYTES, AudioError
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import probe
from screening.recordings.choices import ConsentBasis, Purpose, Site, Symptom
from screening.recordings.models import Check
from screening.recordings.privacy.consents import give_consent
from screening.recordings.sources.naming import named_source
from screening.recordings.uploading.receiving import refusal_for, uploaded_path
from screening.recordings.uploading.uploads import add_recording
from screening.review.choices import Reason
from screening.review.labels import readings
from screening.review.patients.lookup import find_patient
from screening.review.queue.cases import refer

MAX_BODY_BYTES = len(Site) * MAX_BYTES
CONSENT_TO_STORE = gettext_lazy(
    "The patient, or their guardian, agreed to these recordings being kept here and heard by this "
    "site's clinicians."
)
CONSENT_WORDING = {
    Purpose.TRAINING: gettext_lazy("They agreed to the recordings being used to train the model."),
    Purpose.PUBLICATION: gettext_lazy(
        "They agreed to the recordings being published, without their name, for research."
    ),
}


@dataclass(frozen=True)
class SiteUpload:
    site: Site
    audio: Path
    name: str = ""
    finding: str = ""


def _site_uploads(fields: Mapping[str, Any]) -> list[SiteUpload]:
    """From the `audio_av`, `finding_av` and so on that the form and the API both take."""
    uploads = []
    for site in Site:
        audio, finding = (fields.get(f"{part}_{site.lower()}") for part in ("audio", "finding"))
        if audio is not None:
            uploads.append(SiteUpload(site, uploaded_path(audio), audio.name, finding or ""))
        elif finding:
            raise Refusal("invalid", _("%s has a label but no recording.") % site.label)
    if not uploads:
        raise Refusal("invalid", _("Choose a recording for at least one site."))
    return uploads


def start_check(*, clinician: User, fields: Mapping[str, Any]) -> Check:
    """A check with its consents, ready for recordings. `fields` are those of the form."""
    patient = find_patient(
        clinician=clinician,
        reference=fields["reference"],
        age_group=fields.get("age_group", ""),
        same_patient=fields.get("same_patient"),
    )
    symptoms = [each for each in Symptom.values if each in fields.get("symptoms", ())]
    source = named_source(name) if (name := fields.get("device_name")) else None
    heart_check = patient.checks.create(
        age_group=patient.age_group, symptoms=symptoms, named_source=source
    )
    for purpose, wording in CONSENT_WORDING.items():
        if fields.get(f"consent_to_{purpose}"):
            give_consent(
                heart_check=heart_check,
                purpose=purpose,
                wording=str(wording),
                basis=ConsentBasis.CLINICIAN,
            )
    audit.record(action="patient.consent", actor=clinician, target=heart_check)
    return heart_check


def add_patient_check(*, clinician: User, fields: Mapping[str, Any]) -> Check:
    """Every site is stored, or none. A label given here is the clinician's own reading."""
    uploads = _site_uploads(fields)
    for upload in uploads:
        _refuse_bad_audio(upload)
    # One transaction, so that the labels are there before a worker judges the recordings.
    with transaction.atomic():
        heart_check = start_check(clinician=clinician, fields=fields)
        labels = []
        for upload in uploads:
            recording = add_recording(
                audio=upload.audio,
                name=upload.name,
                heart_check=heart_check,
                uploader=clinician,
                site=upload.site,
                device=fields.get("device", ""),
            ).recording
            if upload.finding:
                case = refer(heart_check=heart_check, recording=recording, reason=Reason.CLINIC)
                labels.append({"recording_id": recording.pk, "finding": upload.finding})
        if labels:
            readings.answer(case=case, reader=clinician, labels=labels, turn=case.turn)
    return heart_check


def _refuse_bad_audio(upload: SiteUpload) -> None:
    try:
        probe(upload.audio)
    except AudioError as error:
        refusal = refusal_for(error)
        text = _("%(site)s: %(cause)s") % {"site": upload.site.label, "cause": refusal}
        raise Refusal(refusal.code, text, status=refusal.status) from error
