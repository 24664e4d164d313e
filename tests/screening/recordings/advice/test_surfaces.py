"""Ways in which people were once falsely reassured, followed to every place that gives advice."""

import html
import io
import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from fhirclient.models.bundle import Bundle as R4Bundle
from pypdf import PdfReader

from processing.results import Rhythm
from screening.recordings.analysis.analysing import save_analysis
from screening.recordings.models import Check, ModelVersion, Person
from screening.recordings.results.answers import advice_for
from screening.recordings.results.sharing import share_check, share_url
from screening.review import mail
from screening.review.choices import Urgency
from screening.review.models import Case
from screening.review.queue import leases
from tests.screening.review import case_rows


@pytest.fixture
def client(client_for, owner):
    return client_for(owner)


@pytest.fixture
def dictate(owner):
    """`dictate({...}, {...})` is a check whose recordings have these fields of `Screening`."""

    def make(*results, age_group="adult"):
        person = Person.objects.create(owner=owner, reference=f"P{Person.objects.count()}")
        heart_check = Check.objects.create(person=person, age_group=age_group)
        version, _ = ModelVersion.objects.get_or_create(name="dictated", feature_version="0")
        for result in results:
            screening = replace(case_rows.screening(result.get("finding", "normal")), **result)
            screening = replace(screening, finding=case_rows.Finding(screening.finding))
            recording = heart_check.recordings.create(size_bytes=1)
            save_analysis(recording=recording, version=version, screening=screening)
        return Check.objects.get(pk=heart_check.pk)

    return make


def pdf_pages(client, heart_check):
    content = client.get(f"{heart_check.get_absolute_url()}report.pdf").content
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def told(client, heart_check):
    """The next step's code and the text of each surface, once all are seen to give that step."""
    heart_check = Check.objects.get(pk=heart_check.pk)
    step, api = advice_for(heart_check).step, f"/api/v1/checks/{heart_check.pk}/"
    review = reverse("api:review:request", args=[heart_check.recordings.first().pk])
    history = client.get("/checks/").text.split(heart_check.get_absolute_url())[1].split("</a>")[0]
    texts = {
        "page": client.get(heart_check.get_absolute_url()).text,
        "shared": client.get(share_url(share_check(heart_check=heart_check))).text,
        "history": history,
        "pdf": " ".join(pdf_pages(client, heart_check)),
        "fhir": client.get(f"{api}fhir/").json()["entry"][0]["resource"]["conclusion"],
        "api": client.get(api).json()["answer"]["next_step"],
        "review": client.get(review).json()["next_step"],
    }
    texts = {name: html.unescape(text) for name, text in texts.items()}
    assert [name for name, text in texts.items() if str(step.headline) not in text] == []
    assert f"answer {step.tone}" in texts["page"] and f"step-line {step.tone}" in history
    if step.tone != "calm":
        assert not any(
            "nothing you need" in text or "not need to do" in text for text in texts.values()
        )
    return step.code, texts


def change(client, heart_check, **details):
    assert client.post(f"{heart_check.get_absolute_url()}about/", details).status_code == 302


MURMUR = {"finding": "murmur", "murmur_margin": 5.0}
UNEVEN = {"rhythm": Rhythm(False, 0.3, "irregular"), "beat_intervals_s": [0.5, 1.1, None, 0.7]}
STEADY = {"rhythm": Rhythm(True, 0.02, "regular")}


@pytest.mark.parametrize("gives_birth_month", [False, True])
def test_a_saved_newborn_is_still_a_baby_at_the_next_check(
    client, send, heart_wav, gives_birth_month
):
    today = timezone.localdate()
    born = {"birth_month": today.month, "birth_year": today.year}
    age = born if gives_birth_month else {"age_group": "neonate"}
    mia = send(heart_wav(heart_rate_bpm=130), who="other", name="Mia", **age).person
    later = send(heart_wav(heart_rate_bpm=130, murmur="holosystolic"), who=mia.pk)
    assert (later.person, later.age_group) == (mia, "neonate")
    assert told(client, later)[0] == "baby"


def test_poor_feeding_means_a_baby_although_no_age_was_given(client, send):
    assert told(client, send(symptoms=["poor_feeding"]))[0] == "baby"


@pytest.mark.parametrize("steady_sites", [0, 3])
def test_an_uneven_rhythm_leads_to_an_ecg_and_a_review(client, dictate, steady_sites):
    heart_check = dictate(UNEVEN, *[STEADY] * steady_sites)
    code, texts = told(client, heart_check)
    assert code == "rhythm" and "<b>Uneven</b>" in texts["page"]
    assert texts["page"].count('rx="2"') == 3
    assert not any("fibrillation" in text for text in texts.values())
    assert heart_check.cases.get(is_waiting=True).reason == "rhythm"


def test_a_rhythm_that_shows_only_in_two_recordings_is_drawn_and_reviewed(client, dictate):
    hint = Rhythm(False, 0.3, changes=4, uneven_log_odds=0.9, if_uneven="irregular")
    assert not dictate(UNEVEN | {"rhythm": hint}).cases.exists()
    heart_check = dictate(*[UNEVEN | {"rhythm": hint}] * 2)
    code, texts = told(client, heart_check)
    assert code == "rhythm" and 'class="intervals' in texts["page"]
    assert heart_check.cases.get(is_waiting=True).reason == "rhythm"


def test_a_steady_rhythm_is_green_and_too_few_beats_are_not_called_steady(client, dictate):
    code, texts = told(client, dictate(STEADY))
    assert code == "nothing" and "<b>Steady</b>" in texts["page"]
    assert "<b>Too few beats to tell</b>" in told(client, dictate({}))[1]["page"]
    assert not Case.objects.exists()


def test_an_upload_asks_about_symptoms_and_a_result_can_add_them(client, send):
    assert "Chest pain, pressure" in client.get("/upload/").text
    assert told(client, send(warnings=["chest_pain", "fainting"]))[0] == "emergency"
    heart_check = send()
    change(client, heart_check, warnings=["fainting"])
    assert told(client, heart_check)[0] == "emergency"


def test_a_newborn_at_61_needs_a_call_today(client, dictate):
    code, texts = told(client, dictate({"heart_rate_bpm": 61}, age_group="neonate"))
    assert code == "baby" and "Fitness" not in texts["page"]


def test_a_fast_take_and_a_usual_one_are_not_averaged(client, dictate):
    code, texts = told(client, dictate({"heart_rate_bpm": 133}, {"heart_rate_bpm": 61}))
    assert code == "extreme_rate"
    assert all("61 to 133" in texts[name] for name in ("page", "history", "pdf", "fhir"))


@pytest.mark.parametrize(
    "details", [{"age_group": "adult", "warnings": ["chest_pain"]}, {"age_group": "neonate"}]
)
def test_a_waiting_case_becomes_urgent_with_a_new_symptom_or_age(client, dictate, readers, details):
    heart_check = dictate(MURMUR)
    assert leases.take_next(reader=readers[0]).urgency == Urgency.SOON
    change(client, heart_check, **details)
    case = heart_check.cases.get()
    assert case.is_urgent and case.due_at <= timezone.now() + timedelta(hours=4)
    assert case.leased_to is None


def test_a_babys_age_given_after_review_overtakes_it_and_asks_again(client, dictate, readers):
    heart_check = dictate(MURMUR | {"heart_rate_bpm": 100}, age_group="")
    case_rows.read(heart_check.cases.get(), readers[0], "murmur")
    assert "next few weeks" in told(client, heart_check)[1]["api"]
    change(client, heart_check, age_group="infant")
    assert told(client, heart_check)[0] == "baby"
    case = leases.take_next(reader=readers[0])
    assert case.is_urgent
    case_rows.read(case, readers[0], "murmur", step="soon")
    assert told(client, heart_check)[0] == "clinician"


def test_an_uploaders_normal_is_not_green_and_a_second_readers_murmur_is_shown(
    client_for, clinician, readers, heart_wav, work_off, mailoutbox
):
    client = client_for(clinician)
    audio = SimpleUploadedFile("heart.wav", heart_wav(murmur="holosystolic").read_bytes())
    fields = {"reference": "Bed 1", "consent": "true", "audio_av": audio, "finding_av": "normal"}
    client.post("/review/patients/new/", fields)
    work_off()
    heart_check = Check.objects.get()
    assert told(client, heart_check)[0] == "murmur"
    case = heart_check.cases.get()
    case_rows.read(case, readers[0], "murmur", step="soon", message="Needs echo")
    assert case.is_waiting
    code, texts = told(client, heart_check)
    assert code == "clinician"
    assert all("Needs echo" in texts[name] for name in ("page", "shared", "pdf", "fhir"))
    assert texts["api"] in client.get(f"/review/patients/{heart_check.person_id}/").text
    Case.objects.update(notify_at=F("notify_at") - timedelta(hours=1))
    mail.notify_people()
    assert texts["api"] in mailoutbox[0].body


def test_a_faint_sound_among_clear_sites_is_not_green_and_is_reviewed(client, dictate):
    heart_check = dictate({}, {}, {}, MURMUR | {"murmur_margin": 0.01})
    code, texts = told(client, heart_check)
    assert code == "faint_sound" and "did not hear a murmur" not in " ".join(texts.values())
    assert heart_check.cases.get().is_waiting


def test_an_unusual_sound_is_not_called_a_murmur(client, dictate):
    texts = told(client, dictate(MURMUR | {"murmur": None, "unusual_sound": True}))[1]
    for name in ("page", "pdf", "fhir"):
        assert "an unusual sound" in texts[name] and "may be a murmur" not in texts[name]


def test_the_letter_and_fhir_carry_every_site_and_all_that_the_reader_said(
    client, send, heart_wav, readers
):
    heart_check = send(heart_wav(murmur="holosystolic"), site="MV")
    for seed, site in enumerate(("AV", "PV", "TV")):
        send(heart_wav(seed=seed), url=f"{heart_check.get_absolute_url()}upload/", site=site)
    readers[0].name = "Reader One"
    readers[0].save()
    case = leases.take_next(reader=readers[0])
    labels = case_rows.labels_for(case, "murmur", "normal", "normal", "normal")
    labels[0] |= {"timing": "holosystolic", "grade": 3, "cause": "mitral_regurgitation"}
    case_rows.readings.answer(case=case, reader=readers[0], labels=labels)
    letter = " ".join(pdf_pages(client, heart_check))
    assert "1. Mitral Murmur Holosystolic 3/6 Mitral regurgitation" in letter
    assert "Read by Reader One" in letter and letter.count("Phonocardiogram") == 4
    bundle = client.get(f"/api/v1/checks/{heart_check.pk}/fhir/").json()
    R4Bundle(bundle, strict=True)
    for words in ("Holosystolic", '"valueInteger": 3', "Mitral regurgitation", "Reader One"):
        assert words in json.dumps(bundle)


def test_the_apis_lists_give_the_step_of_a_borderline_check_that_is_clear(client, dictate, owner):
    owner.is_clinician = True
    owner.save()
    quiet = {"murmur_margin": -4.0}
    heart_check = dictate(MURMUR | {"murmur_margin": 0.01}, quiet, quiet)
    answer = client.get(f"/api/v1/checks/{heart_check.pk}/").json()["answer"]
    assert answer["borderline"] and answer["tone"] != "calm"
    of_patient = reverse("api:review:patient_checks", args=[heart_check.person_id])
    for url in ("/api/v1/checks/", of_patient):
        (line,) = client.get(url).json()["results"]
        assert (line["outcome"], line["answer"]["step"]) == ("clear", answer["step"])
