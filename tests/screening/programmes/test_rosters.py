import json
import uuid
import zipfile
from datetime import timedelta
from io import BytesIO

from django.apps import apps
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from screening.accounts.models import AuditEvent
from screening.curation.transfer.export_entries import public_entries
from screening.programmes.models import Programme
from screening.programmes.referrals.history import add_event, refer_patient
from screening.programmes.rosters.consents import record_consent
from screening.programmes.tasks import tidy_rosters
from screening.programmes.teams.devices import add_device
from screening.recordings.models import Check, Diagnosis, Person, Recording
from screening.recordings.privacy.erasure import erase_account, erase_recording
from screening.recordings.privacy.retention import erase_expired
from screening.recordings.results.answers import advice_for
from tests.screening.programmes.rows import enrol, screen, stage
from tests.screening.review import case_rows


def upload(team_api, patient, audio, check_id=None, site="MV", **visit):
    url = f"patients/{patient.pk}/checks/{check_id or uuid.uuid4()}/"
    opened = team_api("put", url, visit)
    if opened.status_code != 200:
        return opened
    file = SimpleUploadedFile(f"{patient.name} {patient.reference}.wav", audio.read_bytes())
    return team_api("post", url + "recordings/", {"audio": file, "site": site}, multipart=True)


def test_a_line_follows_its_patient_and_shows_what_the_advice_says(programme, readers, team_api):
    patient = enrol(programme, "1", consent=None)
    assert stage(patient) == "no_consent"
    team_api("post", f"patients/{patient.pk}/consent/", {"to_screening": True})
    assert stage(patient) == "to_screen"
    screen(patient, "artifact")
    assert stage(patient) == "to_retake"
    heart_check = screen(patient, "murmur")
    assert stage(patient) == "in_review"
    programme.members.create(user=readers[0])
    programme.members.create(user=readers[1])
    for reader in readers[:2]:
        case_rows.read(heart_check.cases.get(), reader, "murmur")
    (line,) = team_api("get", "patients/?stage=to_do").json()["results"]
    assert (line["stage"], line["next_step"]) == ("to_refer", advice_for(heart_check).step.headline)
    assert team_api("get", "patients/?stage=done").json()["results"] == []


def test_a_later_clear_check_hides_no_flag_but_replaces_a_failed_one(programme):
    flagged, failed = enrol(programme, "1"), enrol(programme, "2")
    murmur = screen(flagged, "murmur")
    screen(failed, "artifact")
    for patient in (flagged, failed):
        screen(patient, "normal")
    assert (stage(flagged), flagged.heart_check, stage(failed)) == ("in_review", murmur, "done")


def test_a_check_is_unfinished_until_it_has_the_sites_that_the_programme_needs(
    programme, clinician, team_api
):
    patient = enrol(programme, "1")
    screen(patient, "normal", "normal", "normal", "artifact")
    assert (stage(patient), patient.step.tone) == ("done", "calm")
    team_api("patch", "", {"sites_needed": 4}, clinician)
    tidy_rosters()
    assert (stage(patient), patient.step) == ("to_retake", None)


def test_no_clear_check_reassures_beside_an_abnormal_echo(programme, clinician, team_api):
    patient = enrol(programme, "1")
    screen(patient, "normal")
    referral = refer_patient(patient=patient, actor=clinician)
    add_event(referral=referral, kind="result", result="abnormal", actor=clinician)
    screen(patient, "normal")
    line = team_api("get", f"patients/{patient.pk}/").json()
    assert (line["stage"], line["next_step"], line["test_result"]) == ("done", "", "abnormal")


def test_a_warning_symptom_leads_the_roster_with_no_recording(
    programme, readers, screener, client_for
):
    screen(enrol(programme, "1"), symptoms=["fainting"])
    page = client_for(screener).get(programme.get_absolute_url()).text
    assert "1 person needs care today" in page and "emergency number" in page


def test_a_warning_symptom_leads_the_roster_although_a_routine_referral_is_open(
    programme, readers, screener, client_for
):
    screen(patient := enrol(programme, "1"), "murmur")
    refer_patient(patient=patient, actor=screener)
    client = client_for(screener)
    assert "needs care today" not in client.get(programme.get_absolute_url()).text
    screen(patient, symptoms=["fainting"])
    assert "1 referred person needs care today" in client.get(programme.get_absolute_url()).text


def test_a_recording_that_fails_does_not_leave_its_patient_waiting(programme, team_api, heart_wav):
    patient = enrol(programme, "1")
    upload(team_api, patient, heart_wav())
    tidy_rosters()
    assert stage(patient) == "analysing"
    Recording.objects.update(status="failed", error="It could not be read.")
    tidy_rosters()
    assert stage(patient) == "to_retake"


def test_the_roster_and_the_day_take_as_many_queries_for_many_people_as_for_one(
    programme, screener, client_for
):
    client = client_for(screener)
    urls = [
        programme.get_absolute_url(),
        *(
            reverse(f"api:programmes:{name}", args=[programme.pk])
            for name in ("patients", "day", "report")
        ),
    ]

    def queries(*references):
        for reference in references:
            screen(enrol(programme, reference, group=reference), "murmur")
        with CaptureQueriesContext(connection) as made:
            assert {client.get(url).status_code for url in urls} == {200}
        return len(made)

    assert queries("1") == queries("2", "3", "4")


def test_whatever_is_sent_twice_is_stored_once_under_the_programmes_device(
    programme, clinician, team_api, heart_wav
):
    device = add_device(programme=programme, name="CORE", kind="stethoscope", actor=clinician)
    enrol(programme, "7")
    newcomer = {"id": uuid.uuid4(), "reference": "7", "number_if_taken": True, "is_different": True}
    consent = {"id": uuid.uuid4(), "to_screening": True}
    audio, check_id, statuses = heart_wav(), uuid.uuid4(), []
    screened_at = timezone.now() - timedelta(days=3)
    for _ in range(2):
        team_api("post", "patients/", newcomer)
        team_api("post", f"patients/{newcomer['id']}/consent/", consent)
        patient = programme.patients.get(pk=newcomer["id"])
        statuses.append(
            upload(
                team_api, patient, audio, check_id, device=device.pk, screened_at=screened_at
            ).status_code
        )
    recording = Recording.objects.get()
    assert (statuses, patient.reference, patient.consent_records.count()) == (
        [201, 200],
        "7 (2)",
        1,
    )
    assert (recording.assigned_source, recording.device) == (device.source, "stethoscope")
    assert recording.heart_check.created_at.date() == screened_at.date()


def test_nothing_is_stored_without_consent_and_a_late_yes_undoes_no_refusal(
    programme, team_api, heart_wav
):
    patient = enrol(programme, "1", consent=False)
    late = {"to_screening": True, "recorded_at": timezone.now() - timedelta(hours=5)}
    assert team_api("post", f"patients/{patient.pk}/consent/", late).json()["consent"] is False
    assert upload(team_api, patient, heart_wav()).json()["code"] == "no_consent"
    assert not Check.objects.exists()


def test_a_corrected_age_changes_the_advice(programme, readers, team_api):
    patient = enrol(programme, "1", age_group="child")
    screen(patient, "murmur")
    assert stage(patient) == "in_review"
    line = team_api("patch", f"patients/{patient.pk}/", {"age_group": "infant"}).json()
    assert (line["stage"], line["step"]) == ("to_refer", "baby")


def test_a_programmes_checks_outlast_retention_and_their_screeners_account(programme, screener):
    kept = screen(enrol(programme, "1"), "normal", uploader=screener)
    case_rows.check("normal")
    Check.objects.update(created_at=timezone.now() - timedelta(days=400))
    erase_expired()
    erase_account(user=screener)
    assert list(Check.objects.all()) == [kept]


def test_a_line_stays_when_its_only_recording_is_erased(
    programme, django_capture_on_commit_callbacks
):
    patient = enrol(programme, "1")
    with django_capture_on_commit_callbacks(execute=True):
        erase_recording(recording=screen(patient, "murmur").recordings.get())
    assert (stage(patient), patient.is_flagged, patient.step) == ("to_screen", False, None)


def stored_text(app_label=None):
    models = [each for each in apps.get_models() if app_label != each._meta.app_label]
    return repr([list(model._base_manager.values_list()) for model in models])


def test_names_stay_in_the_programme_and_erasure_leaves_nothing(
    programme, clinician, team_api, heart_wav, work_off, caplog, django_capture_on_commit_callbacks
):
    patient = enrol(
        programme, "SECRET-1", name="Secret Name", contact="Secret 555", to_training=True
    )
    upload(team_api, patient, heart_wav())
    work_off()
    referral = refer_patient(patient=patient, actor=clinician, note="Secret note")
    add_event(referral=referral, kind="result", result="abnormal", actor=clinician)
    team_api("post", "search/", {"search": "Secret"})
    assert "Secret" in stored_text() and Diagnosis.objects.exists()
    outside = stored_text("programmes") + repr(public_entries(Recording.objects.all()))
    assert "secret" not in (outside + repr([vars(each) for each in caplog.records])).lower()

    download = team_api("post", f"patients/{patient.pk}/data/", user=clinician).getvalue()
    archive = zipfile.ZipFile(BytesIO(download))
    assert json.loads(archive.read("programme.json"))["referrals"][0]["echo_result"] == "abnormal"
    assert any(name.startswith("audio/") for name in archive.namelist())

    file = Recording.objects.get().original.name
    with django_capture_on_commit_callbacks(execute=True):
        assert team_api("delete", f"patients/{patient.pk}/", user=clinician).status_code == 204
    assert "secret" not in stored_text().lower() and not default_storage.exists(file)
    assert not Person.objects.exists() and not Diagnosis.objects.exists()
    assert AuditEvent.objects.filter(action="patient.erase").exists()


def test_erasing_a_programme_closes_it_at_once_and_then_empties_it(programme, clinician, team_api):
    screened, invited = enrol(programme, "1"), enrol(programme, "2")
    screen(screened, "normal")
    record_consent(patient=invited, to_screening=False, actor=clinician)
    assert team_api("delete", "", user=clinician).status_code == 204
    assert team_api("get", "patients/").status_code == 404
    tidy_rosters()
    assert not Programme.objects.exists() and not Person.objects.exists()


def test_erasing_a_check_under_the_wrong_name_takes_its_reassurance_back(
    programme, clinician, team_api, client_for
):
    patient, other = enrol(programme, "1"), enrol(programme, "2")
    heart_check, others_check = screen(patient, "normal"), screen(other, "normal")
    assert stage(patient) == "done"
    checks = f"patients/{patient.pk}/checks/"
    assert team_api("delete", f"{checks}{others_check.pk}/", user=clinician).status_code == 404
    url = reverse("programmes:erase_check", args=[programme.pk, patient.pk, heart_check.pk])
    client_for(clinician).post(url)
    assert (stage(patient), patient.step, stage(other)) == ("to_screen", None, "done")
    screen(patient, "murmur")
    assert patient.is_flagged and Recording.objects.count() == 2


def test_a_day_that_is_sent_late_still_counts_who_needs_a_doctor(programme, team_api):
    late = timezone.now() - timedelta(days=2)
    screen(enrol(programme, "1"), "normal", screened_at=late)
    assert team_api("get", "day/").json()["to_refer"] == 0
    screen(enrol(programme, "2"), "murmur", screened_at=late, symptoms=["fainting"])
    day = team_api("get", "day/").json()
    assert (day["people"], day["to_refer"], day["is_any_urgent"]) == ([], 1, True)
