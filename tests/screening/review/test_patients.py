"""A clinician's own uploads."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from screening.recordings.models import Check, Person, Recording
from screening.review.models import Case
from screening.review.queue import leases
from tests.screening.review import case_rows

PAGE, API = "/review/patients/new/", "/api/v1/review/checks/"


@pytest.fixture
def upload(client_for, clinician, heart_wav):
    client = client_for(clinician)

    def post(url=PAGE, **fields):
        hearts = {"murmur": {"murmur": "holosystolic"}, "normal": {}}
        for name, value in fields.items():
            if name.startswith("audio_"):
                content = heart_wav(**hearts[value]).read_bytes() if value in hearts else value
                fields[name] = SimpleUploadedFile("heart.wav", content)
        return client.post(url, {"reference": "Bed 12", "consent": "true"} | fields)

    post.client = client
    return post


@pytest.mark.parametrize(("url", "status"), [(PAGE, 302), (API, 201)])
def test_several_labelled_sites_make_one_confirmed_check(upload, work_off, url, status):
    sites = {"audio_av": "murmur", "finding_av": "murmur"}
    sites |= {"audio_mv": "normal", "finding_mv": "normal"}
    assert upload(url, consent_to_training="true", **sites).status_code == status
    work_off()
    heart_check = Check.objects.get()
    assert [each.site for each in heart_check.recordings.order_by("created_at")] == ["AV", "MV"]
    assert case_rows.confirmed(heart_check.cases.get()) == ["murmur", "normal"]
    assert not heart_check.cases.get().is_waiting
    assert list(heart_check.consents.values_list("purpose", "basis")) == [("training", "clinician")]


def test_a_label_that_the_model_contradicts_goes_to_a_colleague(
    upload, work_off, clinician, readers
):
    upload(audio_av="murmur", finding_av="normal")
    work_off()
    assert leases.take_next(reader=clinician) is None
    assert leases.take_next(reader=readers[0]).is_blind


@pytest.mark.parametrize("url", [PAGE, API])
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"audio_av": "normal", "consent": "false"}, "consent"),
        ({"audio_av": "normal", "audio_mv": b"not audio"}, "Mitral: "),
        ({"audio_av": "normal", "finding_tv": "murmur"}, "Tricuspid has a label but no recording"),
        ({}, "at least one site"),
    ],
)
def test_a_faulty_upload_names_the_cause_and_stores_nothing(upload, url, fields, cause):
    response = upload(url, **fields)
    assert response.status_code == 400 and cause in response.text
    assert not Person.objects.exists() and not Recording.objects.exists()


def test_one_reference_is_one_history_that_nobody_else_sees(
    upload, work_off, readers, administrator, client_for
):
    upload(audio_av="normal")
    upload(audio_av="murmur", reference=" bed  12", same_patient="True")
    work_off()
    patient = Person.objects.get()
    history = upload.client.get(reverse("api:review:patient_checks", args=[patient.pk])).json()
    assert [each["outcome"] for each in history["results"]] == ["flagged", "clear"]
    assert "Bed 12" in upload.client.post("/review/patients/", {"search": "ED 1"}).text

    colleague = client_for(readers[0])
    assert colleague.get(reverse("review:patient", args=[patient.pk])).status_code == 404
    pages = [colleague.get(url) for url in ("/review/patients/", "/api/v1/review/patients/")]
    pages.append(colleague.post("/api/v1/review/next/"))
    admin_page = reverse("admin:recordings_person_change", args=[patient.pk])
    pages.append(client_for(administrator).get(admin_page))
    assert all(page.status_code == 200 and "Bed 12" not in page.text for page in pages)


def test_a_clear_check_can_be_opened_and_labelled_later(upload, work_off):
    upload(audio_av="normal")
    work_off()
    url = reverse("review:open_check", args=[Check.objects.get().pk])
    first, again = (upload.client.post(url).url for _ in range(2))
    assert first == again == Case.objects.get(is_waiting=True).get_absolute_url()


def test_recording_instead_opens_the_recorder_on_a_check_with_consent(upload):
    recorder = upload(record="", consent_to_training="on").url
    heart_check = Check.objects.get(person__reference="Bed 12", consents__purpose="training")
    assert str(heart_check.pk) in recorder
    assert upload.client.get(recorder).status_code == 200


def test_a_reference_that_nearly_matches_never_changes_a_patient_unasked(upload, clinician):
    def send(reference, **fields):
        return upload(API, audio_av="normal", reference=reference, **fields)

    send("School-A 017", age_group="adolescent")
    refused = send("school-a 017", age_group="adult")
    assert (refused.status_code, refused.json()["code"]) == (409, "near_match")
    send("school-a 017", age_group="adult", same_patient="false")
    send("School A 17", same_patient="true")
    people = {
        each.reference: (each.age_group, each.checks.count()) for each in clinician.people.all()
    }
    assert people == {"School-A 017": ("adolescent", 2), "school-a 017": ("adult", 1)}


def test_the_form_asks_about_any_near_match(clinician, client_for):
    def send(reference, **fields):
        given = {"reference": reference, "consent": "on", "record": ""} | fields
        return client_for(clinician).post("/review/patients/new/", given)

    assert send("School-A 017").status_code == send("School-A  017").status_code == 302
    asked = send("school a 17")
    assert (asked.status_code, 'name="same_patient"' in asked.text) == (409, True)
    assert send("school a 17", same_patient="True").status_code == 302
    assert clinician.people.get().checks.count() == 3


def test_a_named_device_is_the_source_of_its_recordings(upload):
    upload(audio_av="normal", device_name="Ward 3 Littmann")
    upload(API, audio_mv="normal", device_name="ward 3 littmann")
    sources = Check.objects.values_list("recordings__assigned_source__name", flat=True)
    assert list(sources) == ["Ward 3 Littmann"] * 2
