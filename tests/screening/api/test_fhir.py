import re

import pytest
from django.utils import timezone
from fhir.resources.R4B.bundle import Bundle as TypedBundle
from fhirclient.models.bundle import Bundle as R4Bundle

from processing.vocabulary import MurmurTiming
from screening.recordings import hooks


@pytest.fixture
def fetch(client_for, owner):
    """The resources of a recording's check by type, once two libraries have accepted them.

    fhirclient holds the structure to R4. fhir.resources, whose R4B has these resources unchanged,
    checks the form of each value too.
    """

    def resources(recording):
        answer = client_for(owner).get(f"/api/v1/checks/{recording.heart_check_id}/fhir/")
        assert answer["Content-Type"] == "application/fhir+json"
        bundle = answer.json()
        R4Bundle(bundle, strict=True)
        TypedBundle.model_validate(bundle)
        references = set(re.findall(r'"reference": "(.*?)"', answer.text))
        assert references <= {entry["fullUrl"] for entry in bundle["entry"]}
        assert not re.search(rf'""|\[\]|null|{owner.email}|Silva', answer.text)
        found = {}
        for entry in bundle["entry"]:
            found.setdefault(entry["resource"]["resourceType"], []).append(entry["resource"])
        return found

    return resources


def code_of(concept):
    return concept["coding"][0]["code"]


def test_a_murmur_is_a_preliminary_report_with_its_site_and_heart_rate(
    fetch, owner, make_recording, heart_wav
):
    audio = heart_wav(murmur=MurmurTiming.HOLOSYSTOLIC, heart_rate_bpm=80)
    found = fetch(make_recording(audio, owner=owner, site="MV", name="Ana Silva.wav"))
    (report,), (sounds, rate) = found["DiagnosticReport"], found["Observation"]
    assert (report["status"], code_of(report["conclusionCode"][0])) == ("preliminary", "flagged")
    assert (code_of(sounds["bodySite"]), code_of(rate["code"])) == ("MV", "8867-4")
    assert rate["valueQuantity"]["value"] == pytest.approx(80, abs=3)


def test_an_unusable_recording_has_a_reason_and_no_value(fetch, owner, make_recording, heart_wav):
    (sounds,) = fetch(make_recording(heart_wav(duration_s=1), owner=owner))["Observation"]
    assert sounds["dataAbsentReason"]["text"]
    assert "valueCodeableConcept" not in sounds


def test_a_waiting_example_concludes_nothing_and_is_marked_as_test_data(
    fetch, owner, make_recording
):
    (report,) = fetch(make_recording(owner=owner, analysed=False, origin="simulated"))[
        "DiagnosticReport"
    ]
    assert (report["status"], report["meta"]["security"][0]["code"]) == ("registered", "HTEST")
    assert "conclusionCode" not in report


def test_a_clinicians_answer_makes_it_final_and_replaces_the_models(
    fetch, owner, make_recording, monkeypatch
):
    recording = make_recording(owner=owner)
    answer = hooks.ClinicianAnswer(
        "See a doctor", "A murmur was heard.", "attention", timezone.now()
    )
    monkeypatch.setattr(hooks.clinician_answer, "handlers", [lambda heart_check: answer])
    (report,) = fetch(recording)["DiagnosticReport"]
    assert report["status"] == "final"
    assert report["conclusion"].startswith("See a doctor. A murmur was heard.")
    assert "conclusionCode" not in report
