from datetime import timedelta
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from screening.programmes.models import ReferralEvent
from screening.programmes.referrals.history import add_event, refer_patient
from screening.programmes.rosters.consents import record_consent
from screening.recordings.models import Diagnosis
from tests.screening.programmes.rows import enrol, screen, stage
from tests.screening.review import case_rows


def day(days):
    return timezone.localdate() + timedelta(days)


@pytest.fixture
def patient(programme):
    enrolled = enrol(programme, "=1+1", name="Zoë Müller", to_training=True)
    screen(enrolled, "murmur")
    return enrolled


def test_a_referral_is_followed_to_its_result_and_recalled_whenever_it_is_late(
    patient, clinician, team_api
):
    made = team_api("post", "/api/v1/referrals/", {"patient": patient.pk, "on": day(-60)}).json()
    url = f"/api/v1/referrals/{made['id']}/events/"

    def after(event, **options):
        assert team_api("post", url, event, **options).status_code == 201
        return stage(patient), bool(
            team_api("get", "/api/v1/referrals/?overdue=true").json()["results"]
        )

    assert after({"kind": "note", "note": "No answer"}) == ("referred", True)
    assert "'=1+1,Zoë Müller" in team_api("get", "recall.csv").text
    assert team_api("post", "/api/v1/referrals/", {"patient": patient.pk}).status_code == 409
    assert after({"kind": "booked", "on": day(-40)}) == ("booked", True)
    assert after({"kind": "lost", "note": "Moved"}) == ("lost", False)
    assert after({"kind": "booked", "on": day(5)}) == ("booked", False)
    assert after({"kind": "seen", "on": day(-20)}) == ("seen", True)
    assert team_api("post", url, {"kind": "result", "result": "normal"}).status_code == 403
    assert after({"kind": "result", "result": "inconclusive"}, user=clinician) == ("seen", True)
    assert after({"kind": "result", "result": "normal"}, user=clinician) == ("done", False)
    assert team_api("post", url, {"kind": "lost", "note": "Slip"}).json()["code"] == "wrong_state"
    history = team_api("get", f"/api/v1/referrals/{made['id']}/").json()["history"]
    assert [each["kind"] for each in history] == [
        "referred",
        "note",
        "booked",
        "lost",
        "booked",
        "seen",
        "result",
        "result",
    ]
    screen(patient, "murmur")
    assert stage(patient) == "in_review"


@pytest.mark.parametrize(
    "event",
    [
        {"kind": "booked"},
        {"kind": "seen", "on": day(9)},
        {"kind": "seen", "on": day(-9)},
        {"kind": "lost"},
    ],
)
def test_an_entry_without_its_details_or_with_an_impossible_date_is_refused(
    event, patient, screener, team_api
):
    referral = refer_patient(patient=patient, actor=screener)
    assert team_api("post", f"/api/v1/referrals/{referral.pk}/events/", event).status_code == 400
    assert referral.events.count() == 1


def test_a_history_is_only_appended_to(patient, screener):
    event, events = (
        refer_patient(patient=patient, actor=screener).events.get(),
        ReferralEvent.objects.all(),
    )
    for change in (event.save, event.delete, events.delete, lambda: events.update(note="x")):
        with pytest.raises(TypeError):
            change()


def test_a_result_is_a_diagnosis_only_with_consent_and_a_normal_ecg_is_none(patient, clinician):
    referral = refer_patient(patient=patient, actor=clinician)

    def diagnoses(**result):
        if result:
            add_event(referral=referral, kind="result", actor=clinician, **result)
        return list(Diagnosis.objects.values_list("heart_check", "is_abnormal"))

    assert (diagnoses(test="ecg", result="normal"), stage(patient)) == ([], "seen")
    assert diagnoses(result="normal") == [(referral.heart_check_id, False)]
    assert diagnoses(result="abnormal") == [(referral.heart_check_id, True)]
    further = refer_patient(patient=patient, actor=clinician, test="ecg")
    add_event(referral=further, kind="result", result="normal", actor=clinician)
    assert diagnoses() == [(further.heart_check_id, True)]
    for to_training in (False, True):
        record_consent(patient=patient, to_screening=True, to_training=to_training, actor=clinician)
        assert (
            bool(diagnoses())
            == referral.heart_check.consents.filter(withdrawn_at=None).exists()
            == to_training
        )


@pytest.mark.parametrize(("name", "printed"), [("Zoë Müller", "Zoë Müller"), ("王芳", "_____")])
def test_the_letter_names_the_patient_and_carries_the_report_of_their_check(
    name, printed, programme, screener, team_api, make_recording, heart_wav
):
    patient = enrol(programme, "A-17", name=name)
    make_recording(heart_wav(murmur="holosystolic"), heart_check=screen(patient), site="MV")
    referral = refer_patient(patient=patient, actor=screener, destination="City Clinic")
    letter = team_api("get", f"/api/v1/referrals/{referral.pk}/letter.pdf")
    first, second = (page.extract_text() for page in PdfReader(BytesIO(letter.content)).pages)
    assert all(
        words in first for words in (printed, "A-17", "City Clinic", "Echocardiogram", "murmur")
    )
    assert printed in second and "Mitral" in second


@pytest.mark.parametrize(
    ("heard", "tests"),
    [
        (["murmur"], ["ecg", "echo"]),
        (["murmur"], ["echo"]),
        (["murmur", "irregular_rhythm"], ["echo", "ecg"]),
    ],
)
def test_a_normal_result_of_the_other_test_does_not_finish_a_patient(
    heard, tests, patient, clinician
):
    case_rows.read(patient.heart_check.cases.get(), clinician, heard, step="routine")
    for test in tests:
        assert stage(patient) == "to_refer"
        referral = refer_patient(patient=patient, actor=clinician, test=test)
        add_event(referral=referral, kind="result", result="normal", actor=clinician)
    assert stage(patient) == "done"
