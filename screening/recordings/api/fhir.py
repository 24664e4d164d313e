"""A check as a FHIR R4 bundle. The patient has no name in it, only Lubdub's own id."""

from typing import Any
from uuid import UUID, uuid5

from django.utils import timezone
from django.utils.translation import gettext as _

from processing.vocabulary import Concern, Outcome
from screening.recordings.choices import Site
from screening.recordings.models import Check
from screening.recordings.results.answers import Answer, answer_for
from screening.recordings.results.wording.takes import Take

Resource = dict[str, Any]
TERMS = "http://terminology.hl7.org/CodeSystem"
OWN_CODES = "urn:lubdub:codes"
NEXT_STEP = "urn:lubdub:next-step"
SIMULATED = {"system": f"{TERMS}/v3-ActReason", "code": "HTEST", "display": "test health data"}


def bundle_for(heart_check: Check) -> Resource:
    answer = answer_for(heart_check)
    patient = _resource("Patient", heart_check.person_id)
    heard = [take for take in answer.takes if take.outcome]
    models = {take.result["model"] for take in heard if take.result}
    observations = [_sounds(take, heart_check) for take in heard]
    if answer.heart_rate_bpm:
        observations.append(_heart_rate(answer))
    observations += _clinicians_sounds(answer)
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
    """It is `final` only once clinicians have settled, and until anything is added."""
    step, clinician = answer.step, answer.clinician
    status = "registered" if answer.is_pending else "preliminary"
    sentences = [f"{step.headline}.", str(step.advice)]
    if clinician:
        sentences += [clinician.heard, clinician.message]
        if not answer.is_review_current:
            sentences.append(_("That was before the latest recording, symptom or change of age."))
        elif answer.is_reviewed:
            status = "final"
        else:
            sentences.append(_("The review is not finished yet."))
    if not answer.is_review_final and answer.heard:
        sentences += [_("Automatic result: %s") % answer.heard, answer.pulse]
    sentences.append(_("Lubdub is a screening and research aid, not a certified medical device."))
    report = _about("DiagnosticReport", answer.heart_check.pk, answer.heart_check) | {
        "status": status,
        "code": _concept(OWN_CODES, "heart-sound-screening", "Heart sound screening"),
        "extension": [
            {
                "url": NEXT_STEP,
                "valueCodeableConcept": _concept(OWN_CODES, step.code, step.headline),
            }
        ],
        "conclusion": " ".join(filter(None, sentences)),
    }
    if observations:
        report["result"] = [{"reference": _url(each["id"])} for each in observations]
    if clinician and clinician.reader_name:
        report["resultsInterpreter"] = [{"display": clinician.reader_name}]
    # The outcome is the model's, so it must not stand as the conclusion of a clinician.
    if answer.outcome and not answer.is_review_final:
        concerns = [each.value for each in answer.advice.concerns if each != Concern.MURMUR]
        report["conclusionCode"] = [
            _concept(OWN_CODES, _outcome_code(answer), answer.heard),
            *(_concept(OWN_CODES, each, each.replace("_", " ").capitalize()) for each in concerns),
        ]
    return report


def _outcome_code(answer: Answer) -> str:
    """A faint sound among clear sites is never handed on as clear."""
    is_faint = answer.advice.is_borderline and answer.outcome == Outcome.CLEAR
    return "borderline" if is_faint else answer.outcome


def _clinicians_sounds(answer: Answer) -> list[Resource]:
    clinician, heart_check = answer.clinician, answer.heart_check
    if clinician is None:
        return []
    observations = []
    for site in clinician.sites:
        own_id = uuid5(site.recording_id, "clinician")
        observation = _about("Observation", own_id, heart_check) | {
            "status": "final" if clinician.is_settled else "preliminary",
            "category": [_concept(f"{TERMS}/observation-category", "exam", "Exam")],
            "code": _concept(OWN_CODES, "heart-sounds-read", "Heart sounds, as a clinician heard"),
            "issued": clinician.answered_at.isoformat(),
            "valueCodeableConcept": _concept(OWN_CODES, site.findings[0], site.text),
            "component": [
                *(_part("finding", valueString=finding) for finding in site.findings),
                *([_part("murmur-timing", valueString=site.timing)] if site.timing else []),
                *([_part("murmur-grade", valueInteger=site.grade)] if site.grade else []),
                *([_part("suspected-cause", valueString=site.cause)] if site.cause else []),
            ],
        }
        if site.site:
            observation["bodySite"] = _concept(OWN_CODES, site.site, Site(site.site).label)
        if clinician.reader_name:
            observation["performer"] = [{"display": clinician.reader_name}]
        observations.append(observation)
    return observations


def _part(code: str, **value: object) -> Resource:
    return {"code": _concept(OWN_CODES, code, code.replace("-", " ").capitalize()), **value}


def _per_minute(rate_bpm: float) -> Resource:
    system = "http://unitsofmeasure.org"
    return {"value": round(rate_bpm, 1), "unit": "beats/minute", "system": system, "code": "/min"}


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
    if rate_bpm := take.result.get("heart_rate_bpm"):
        rhythm = _concept(OWN_CODES, take.rhythm_kind, take.rhythm)
        observation["component"] = [
            _part("rate", valueQuantity=_per_minute(rate_bpm)),
            _part("rhythm", valueCodeableConcept=rhythm),
        ]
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
        "valueQuantity": _per_minute(answer.heart_rate_bpm or 0),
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
