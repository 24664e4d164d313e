import io
import re
from datetime import timedelta

import pytest
from django.utils import timezone
from pypdf import PdfReader

from processing.metrics.published_metrics import starter_figures
from screening.recordings import hooks
from screening.recordings.choices import Symptom
from screening.recordings.people import update_check
from screening.recordings.results.answers import answer_for
from screening.recordings.results.wording.trust import in_ten


def add_url(heart_check):
    return f"{heart_check.get_absolute_url()}upload/"


def pdf_text(client, heart_check):
    response = client.get(f"{heart_check.get_absolute_url()}report.pdf")
    (page,) = PdfReader(io.BytesIO(response.content)).pages
    return " ".join(page.extract_text().split())


@pytest.fixture
def clinician_says(monkeypatch):
    def say(tone, message=""):
        answer = hooks.ClinicianAnswer("Their step", "They heard.", tone, timezone.now(), message)
        monkeypatch.setattr(hooks.clinician_answer, "handlers", [lambda heart_check: answer])

    return say


@pytest.mark.parametrize(
    ("sound", "age_group", "symptoms", "step"),
    [
        ({}, "adult", [], "nothing"),
        ({}, "adult", ["palpitations"], "symptoms"),
        ({}, "adult", ["chest_pain"], "emergency"),
        ({"heart_rate_bpm": 118}, "adult", [], "unusual_rate"),
        ({"heart_rate_bpm": 118}, "child", [], "nothing"),
        ({"heart_rate_bpm": 150}, "adult", [], "extreme_rate"),
        ({"heart_rate_bpm": 150}, "", [], "fast_for_an_adult"),
        ({"heart_rate_bpm": 70}, "infant", [], "baby"),
        ({"noise": 8.0}, "adult", [], "retake"),
        ({"noise": 8.0}, "adult", ["swelling"], "symptoms"),
    ],
)
def test_the_next_step_weighs_sound_age_and_symptoms(
    send, heart_wav, sound, age_group, symptoms, step
):
    heart_check = send(heart_wav(**sound), age_group=age_group)
    update_check(heart_check=heart_check, age_group=age_group, symptoms=symptoms)
    assert answer_for(heart_check).step.code == step


@pytest.mark.parametrize(
    ("age_group", "symptoms", "step"),
    [("", [], "murmur"), ("", ["tiredness"], "murmur_with_symptoms"), ("neonate", [], "baby")],
)
def test_a_murmur_is_more_pressing_with_symptoms_or_in_a_baby(
    send, murmur_wav, age_group, symptoms, step
):
    heart_check = send(murmur_wav)
    update_check(heart_check=heart_check, age_group=age_group, symptoms=symptoms)
    assert answer_for(heart_check).step.code == step


def test_an_age_given_after_the_analysis_still_judges_the_rate(send, heart_wav):
    heart_check = send(heart_wav(heart_rate_bpm=70))
    update_check(heart_check=heart_check, age_group="neonate", symptoms=[])
    assert answer_for(heart_check).step.code == "baby"


def test_the_note_on_the_rate_is_of_the_rate_that_is_shown(send, heart_wav):
    sounds = [heart_wav(heart_rate_bpm=rate_bpm) for rate_bpm in (100, 140)]
    answer = answer_for(send(*sounds, age_group="adult"))
    assert answer.heart_rate_bpm == pytest.approx(140, abs=3)
    assert (answer.rate_note, answer.step.code) == ("fast", "extreme_rate")


def test_a_quiet_retake_does_not_hide_a_murmur(client, send, murmur_wav):
    heart_check = send(murmur_wav, site="MV")
    send(url=add_url(heart_check), site="MV")
    page = client.get(heart_check.get_absolute_url())
    assert 'data-outcome="flagged"' in page.text
    assert page.context["tones"] == {"MV": "attention"}
    assert "Record another spot" in page.text


def test_an_unusable_site_names_its_cause_and_offers_a_retake(client, send, heart_wav):
    heart_check = send(site="TV")
    send(heart_wav(duration_s=1.5), url=add_url(heart_check), site="AV")
    page = client.get(heart_check.get_absolute_url()).text
    assert 'data-outcome="clear"' in page
    assert "Too short" in page
    assert "record/?site=AV" in page


def test_the_third_failure_says_that_a_doctor_can_listen(client, send, noise_wav):
    checks = [send(noise_wav()) for _ in range(3)]
    assert [answer_for(each).step.code for each in checks] == ["retake", "retake", "stop_trying"]
    page = client.get(checks[-1].get_absolute_url()).text
    assert "This tells you nothing about the heart" in page
    assert "data-heart-rate" not in page


def test_no_answer_is_shown_while_a_site_is_still_waiting(client, send, make_recording):
    heart_check = send()
    make_recording(heart_check=heart_check, analysed=False)
    assert "data-outcome" not in client.get(heart_check.get_absolute_url()).text


@pytest.mark.parametrize("device", ["phone", "", "stethoscope"])
@pytest.mark.parametrize(
    ("age_group", "source", "people", "others"),
    [
        ("adult", "adults", "In adults", "In children"),
        ("child", "circor", "In children", "In adults"),
    ],
)
def test_figures_are_of_the_persons_own_age_and_never_claimed_for_a_phone(
    client, send, device, age_group, source, people, others
):
    heart_check = send(device=device, age_group=age_group)
    page = client.get(heart_check.get_absolute_url()).text
    sensitivity = starter_figures()[f"{source}.sensitivity"]
    assert f"finds it <strong>{in_ten(sensitivity.value)}</strong>" in page
    assert not re.search(r"\b(positive|negative|healthy|diseased)\b", page, re.IGNORECASE)
    is_phone = device != "stethoscope"
    assert (answer_for(heart_check).as_dict()["trust"]["found"] == "not known yet") == is_phone
    for text in (page, pdf_text(client, heart_check)) if device else [page]:
        assert f"{people}, with a digital stethoscope" in text and others not in text
        assert f"Measured on {sensitivity.count} " in text
        assert ("We do not know yet how many murmurs" in text) == is_phone


def test_the_home_page_claims_no_figure_for_phones(client, db):
    page = client.get("/").text
    assert "We do not know yet how many murmurs Lubdub hears through a phone" in page
    assert page.count("finds it") == page.count("with a digital stethoscope") == 2


def test_shares_are_never_rounded_to_always_or_never():
    assert [in_ten(share) for share in (0, 0.06, 0.76, 0.94, 1)] == [
        *("fewer than 1 in 10", "about 1 in 10", "about 8 in 10"),
        *("about 9 in 10", "more than 9 in 10"),
    ]


def test_a_clinicians_answer_leads_the_page_and_the_pdf(client, send, clinician_says):
    heart_check = send()
    clinician_says("attention", "<b>Bring</b> this")
    page = client.get(heart_check.get_absolute_url()).text
    assert "<h1>Their step</h1>" in page
    assert "&lt;b&gt;Bring" in page
    assert "nothing you need to do" not in page
    assert "They heard. <b>Bring</b> this" in pdf_text(client, heart_check)


def test_a_clinicians_reassurance_does_not_cover_a_later_murmur(send, murmur_wav, clinician_says):
    heart_check = send()
    clinician_says("calm")
    assert answer_for(heart_check).step.code == "clinician"
    send(murmur_wav, url=add_url(heart_check))
    assert answer_for(heart_check).step.code == "murmur"


def test_a_clinicians_reassurance_covers_only_the_symptoms_told_before_it(
    client, send, clinician_says
):
    heart_check = send(age_group="adult")
    update_check(heart_check=heart_check, age_group="adult", symptoms=["palpitations"])
    clinician_says("calm")
    update_check(heart_check=heart_check, age_group="adult", symptoms=["palpitations"])
    assert answer_for(heart_check).step.code == "clinician"
    update_check(heart_check=heart_check, age_group="adult", symptoms=["palpitations", "swelling"])
    assert answer_for(heart_check).step.code == "symptoms"
    assert (
        "before the latest recording, symptom or" in client.get(heart_check.get_absolute_url()).text
    )
    assert "A clinician answered" not in client.get("/checks/").text


def test_an_overtaken_reassurance_is_not_the_last_word_anywhere(
    client, send, murmur_wav, clinician_says
):
    heart_check = send()
    clinician_says("calm")
    assert "A clinician answered" in client.get("/checks/").text
    send(murmur_wav, url=add_url(heart_check))
    assert "Ask a doctor to listen" in client.get("/checks/").text
    assert "Review before the latest recording" in pdf_text(client, heart_check)
    report = client.get(f"/api/v1/checks/{heart_check.pk}/fhir/").json()["entry"][0]["resource"]
    assert report["status"] == "preliminary"
    assert report["conclusionCode"][0]["coding"][0]["code"] == "flagged"


@pytest.mark.parametrize(("age_group", "step"), [("adult", "clinician"), ("neonate", "baby")])
def test_an_advised_visit_gives_way_only_to_something_more_pressing(
    send, murmur_wav, clinician_says, age_group, step
):
    heart_check = send(age_group=age_group)
    clinician_says("attention")
    send(murmur_wav, url=add_url(heart_check))
    assert answer_for(heart_check).step.code == step


def test_no_review_is_promised_without_a_clinician(client, send, murmur_wav, django_user_model):
    url = send(murmur_wav).get_absolute_url()
    assert 'data-review="waiting"' not in client.get(url).text
    django_user_model.objects.create_user("clinician@example.org", is_clinician=True)
    assert 'data-review="waiting"' in client.get(url).text


def test_the_fullest_report_is_one_page_with_its_limits_and_no_name(
    client, send, heart_wav, murmur_wav, clinician_says
):
    others = [heart_wav(seed=seed, duration_s=5) for seed in range(7)]
    heart_check = send(
        murmur_wav,
        *others,
        site="MV",
        who="other",
        name="Ann",
        note="Ann's note",
        age_group="adult",
    )
    update_check(heart_check=heart_check, age_group="adult", symptoms=Symptom.values)
    clinician_says("attention", "A long message. " * 200)
    heights = []
    response = client.get(f"{heart_check.get_absolute_url()}report.pdf")
    (page,) = PdfReader(io.BytesIO(response.content)).pages
    text = page.extract_text(visitor_text=lambda words, _, at, *rest: heights.append(at[5]))
    assert min(filter(None, heights)) > 20
    assert "Mitral Possible murmur" in text
    assert str(heart_check.pk) in text
    assert "Ann" not in text


def test_history_charts_each_persons_own_rates(client, send, heart_wav, work_off):
    for days_ago, rate_bpm in ((9, 60), (2, 90)):
        heart_check = send(heart_wav(heart_rate_bpm=rate_bpm))
        heart_check.created_at -= timedelta(days=days_ago)
        heart_check.save()
    send(heart_wav(heart_rate_bpm=120), age_group="child")
    client.post("/examples/normal/")
    work_off()
    page = client.get("/checks/")
    (chart,) = page.context["charts"]
    assert [bpm for _, bpm in chart.points] == pytest.approx([60, 90], abs=3)
    assert len(page.context["rows"]) == 4
