"""A check as a FHIR R4 bundle. It names nobody: the patient is Lubdub's own id for them."""

from typing import Any
from uuid import UUID, uuid5

from django.utils import timezone
from django.utils.translation import gettext as _

from processing.vocabulary import Outcome
from screening.recordings.models import Check
from screening.recordings.results.answers import Answer, answer_for
from screening.recordings.results.wording.takes import Take

Resource = dict[str, Any]
TERMS = "http://terminology.hl7.org/CodeSystem"
OWN_CODES = "urn:lubdub:codes"
SIMULATED = {"system": f"{TERMS}/v3-ActReason", "code": "HTEST", "display": "test health data"}


def bundle_for(heart_check: Check) -> Resource:
    answer = answer_for(heart_check)
    patient = _resource("Patient", heart_check.person_id)
    heard = [take for take in answer.takes if take.outcome]
    models = {take.result["model"] for take in heard if take.result}
    observations = [_sounds(take, heart_check) for take in heard]
    if answer.heart_rate_bpm:
        observations.append(_heart_rate(answer))
    resources = [
        _report(answer, observations),
        patient,
        *(_device(model, heart_check) for model in sorted(models)),
        *observations,
    ]
    marks = {"meta": {"security": [SIMULATED]}} if answer.is_simulated else {}
    return {
        "resourceType": "Bundle",
        "type": "collection",
        "timestamp": timezone.now().isoformat(),
        "entry": [{"fullUrl": _url(each["id"]), "resource": each | marks} for each in resources],
        **marks,
    }


def _report(answer: Answer, observations: list[Resource]) -> Resource:
    """It is `final` only once a clinician has answered, and until a recording is added."""
    status = "registered" if answer.is_pending else "preliminary"
    sentences = [f"{answer.step.headline}.", answer.heard]
    if answer.clinician and answer.is_reviewed:
        status = "final"
        sentences[1:] = [answer.clinician.heard, answer.clinician.message]
    elif answer.clinician:
        sentences += [answer.clinician.heard, _("That was before the latest recording.")]
    sentences.append(_("Lubdub is a screening and research aid, not a certified medical device."))
    report = _about("DiagnosticReport", answer.heart_check.pk, answer.heart_check) | {
        "status": status,
        "code": _concept(OWN_CODES, "heart-sound-screening", "Heart sound screening"),
        "conclusion": " ".join(filter(None, sentences)),
    }
    if observations:
        report["result"] = [{"reference": _url(each["id"])} for each in observations]
    # The outcome is the model's, so it must not stand as the conclusion of a clinician.
    if answer.outcome and not answer.is_reviewed:
        report["conclusionCode"] = [_concept(OWN_CODES, answer.outcome, answer.heard)]
    return report


def _sounds(take: Take, heart_check: Check) -> Resource:
    recording = take.recording
    observation = _about("Observation", recording.pk, heart_check) | {
        "status": "preliminary",
        "category": [_concept(f"{TERMS}/observation-category", "exam", "Exam")],
        "code": _concept(OWN_CODES, "heart-sounds", "Heart sounds, as heard by a model"),
        "effectiveDateTime": recording.created_at.isoformat(),
    }
    if recording.site:
        observation["bodySite"] = _concept(OWN_CODES, recording.site, recording.get_site_display())
    if take.result:
        observation["device"] = {"reference": _url(uuid5(heart_check.pk, take.result["model"]))}
    if take.outcome == Outcome.UNUSABLE:
        cause = take.result.get("reason") or recording.error
        return observation | {
            "dataAbsentReason": _concept(f"{TERMS}/data-absent-reason", "error", cause)
        }
    return observation | {"valueCodeableConcept": _concept(OWN_CODES, take.outcome, take.heard)}


def _heart_rate(answer: Answer) -> Resource:
    heart_check = answer.heart_check
    return _about("Observation", uuid5(heart_check.pk, "heart rate"), heart_check) | {
        "status": "preliminary",
        "category": [_concept(f"{TERMS}/observation-category", "vital-signs", "Vital Signs")],
        "code": _concept("http://loinc.org", "8867-4", "Heart rate"),
        "valueQuantity": {
            "value": round(answer.heart_rate_bpm or 0, 1),
            "unit": "beats/minute",
            "system": "http://unitsofmeasure.org",
            "code": "/min",
        },
    }


def _device(model: str, heart_check: Check) -> Resource:
    return _resource("Device", uuid5(heart_check.pk, model)) | {
        "deviceName": [{"name": "Lubdub", "type": "user-friendly-name"}],
        "version": [{"value": model}],
    }


def _about(kind: str, own_id: UUID, heart_check: Check) -> Resource:
    return _resource(kind, own_id) | {
        "subject": {"reference": _url(heart_check.person_id)},
        "effectiveDateTime": heart_check.created_at.isoformat(),
    }


def _resource(kind: str, own_id: UUID) -> Resource:
    identifier = {"system": "urn:ietf:rfc:3986", "value": _url(own_id)}
    return {"resourceType": kind, "id": str(own_id), "identifier": [identifier]}


def _concept(system: str, code: str, text: object) -> Resource:
    return {"coding": [{"system": system, "code": str(code)}], "text": str(text)}


def _url(own_id: UUID | str) -> str:
    return f"urn:uuid:{own_id}"
