"""What a reader is shown, and what they are not."""

import subprocess
import sys

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from screening.accounts.models import AuditEvent
from screening.recordings.models import Person
from screening.review.agreement.known_answers import add_known_answer
from screening.review.models import ConfirmedLabel, Label
from tests.screening.review import case_rows

PLOTS = ["power-spectrum", "scalogram", "mfccs", "wavelet-levels"]


def test_a_reader_sees_clinical_context_but_no_name_or_address(review_api, owner):
    person = Person.objects.create(owner=owner, reference="Zebedee")
    case_rows.check("normal", person=person, site="AV")
    note = "Worse at night. Mail zeb@example.org or ring +44 7700 900123"
    case_rows.check(
        "murmur",
        person=person,
        age_group="child",
        symptoms=["fainting"],
        original_name="Zebedee.m4a",
        note=note,
    )
    response = review_api("post", "next")
    shown = response.json()
    assert shown["recordings"][0]["note"] == "Worse at night. Mail […] or ring […]"
    assert shown["recordings"][0]["model"]["finding"] == "murmur"
    assert shown["symptoms"][0]["is_warning"] and shown["age_group"].startswith("Child")
    assert [each["site"] for each in shown["other_recordings"]] == ["AV"]
    for page in (response, review_api.client.get("/review/"), review_api("get", "cases")):
        assert "Zebedee" not in page.text and owner.email not in page.text


@pytest.mark.parametrize("why", ["sample", "second reading", "known answer"])
def test_a_blind_reader_learns_the_models_answer_only_after_their_own(
    review_api, settings, readers, why
):
    settings.REVIEW_SAMPLE_SHARE, settings.REVIEW_READERS = 1, 2
    heart_check = case_rows.check("murmur" if why == "second reading" else "normal")
    case, recording = heart_check.cases.get(), heart_check.recordings.get()
    if why == "second reading":
        case_rows.read(case, readers[0], "murmur")
    if why == "known answer":
        case = add_known_answer(recording=recording, finding="murmur", actor=None).case
        settings.REVIEW_KNOWN_ANSWER_SHARE = 1
    response = review_api("post", "next")
    assert response.json()["case"]["id"] == str(case.pk)
    for page in (response, review_api("get", "cases")):
        assert not any(word in page.text for word in ("murmur", "normal", "flagged", "sample"))
    assert review_api("get", "cases", kind="flagged").json()["results"] == []
    assert review_api.client.get(reverse("api:recording", args=[recording.pk])).status_code == 404

    shown = review_api(
        "post", "answer", case.pk, labels=case_rows.labels_for(case, "artifact")
    ).json()
    assert shown["recordings"][0]["model"]["finding"] == recording.analysis.finding
    assert shown["known_answer"] == ("murmur" if why == "known answer" else None)
    assert case.readings.latest("pk").was_blind


def test_details_and_corrected_marks_are_kept_with_the_label(review_api, flagged):
    marks = [{"kind": k, "start_s": t, "end_s": t + 0.1} for k, t in (("S2", 0.5), ("S1", 0.25))]
    details = {"timing": "mid-systolic", "grade": 3, "cause": "aortic_stenosis"}
    labels = [case_rows.labels_for(flagged, "murmur")[0] | details | {"sounds": marks}]
    assert (
        review_api("post", "answer", flagged.pk, labels=labels, turn=flagged.turn).status_code
        == 201
    )
    assert Label.objects.values(*details).get() == details
    assert ConfirmedLabel.objects.get().sounds == marks[::-1]

    review_api("post", "answer", flagged.pk, labels=[labels[0] | {"finding": "normal"}])
    assert Label.objects.values_list(*details).latest("pk") == ("", None, "")
    assert [each["findings"] for each in review_api("get", "readings").json()["results"]] == [
        ["normal"],
        ["murmur"],
    ]


@pytest.mark.parametrize(("start_s", "end_s"), [(-1, 1), (2, 1), (9, 11), ("nan", 1), (0, "inf")])
def test_a_mark_outside_the_recording_is_refused_and_nothing_is_kept(
    review_api, flagged, start_s, end_s
):
    marks = {"sounds": [{"kind": "S1", "start_s": start_s, "end_s": end_s}]}
    labels = [case_rows.labels_for(flagged, "murmur")[0] | marks]
    assert (
        review_api("post", "answer", flagged.pk, labels=labels, turn=flagged.turn).status_code
        == 400
    )
    assert not Label.objects.exists()


def test_a_case_can_be_preloaded_handed_back_and_skipped(review_api, flagged):
    second = case_rows.check("murmur").cases.get()
    assert review_api("post", "next").json()["case"]["id"] == str(flagged.pk)
    assert review_api("post", "next", besides=[flagged.pk]).json()["case"]["id"] == str(second.pk)
    assert review_api("get", "counts").json()["leased"] == 2
    review_api("delete", "lease", second.pk)
    review_api("post", "skip", flagged.pk)
    assert review_api("get", "counts").json()["leased"] == 0
    assert review_api("post", "next", besides=[second.pk]).status_code == 204


def test_the_queue_and_the_next_case_take_no_more_queries_as_they_grow(review_api):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            assert (
                review_api.client.get("/review/").status_code
                == review_api("post", "next").status_code
                == 200
            )
        return len(seen)

    case_rows.check("murmur")
    few = queries()
    person = Person.objects.create()
    for _ in range(8):
        case_rows.check("murmur", "normal", "normal", person=person, age_group="infant")
    assert queries() == few


def test_the_queue_page_shows_every_case_once(review_api, monkeypatch):
    monkeypatch.setattr("screening.review.views.queue.PAGE_SIZE", 2)
    cases = [case_rows.check("murmur").cases.get() for _ in range(5)]
    pages = [review_api.client.get("/review/", {"page": n}).context["page"] for n in ("x", 2, 3)]
    assert [case for page in pages for case in page] == cases
    assert [page.has_next() for page in pages] == [True, True, False]


def test_every_listen_picture_and_label_is_logged(review_api, make_recording, heart_wav, clinician):
    recording = make_recording(heart_wav(murmur="holosystolic"))
    assert review_api("get", "audio", recording.pk, cleaned="true").content.startswith(b"RIFF")
    for plot in PLOTS:
        assert review_api("get", "plot", recording.pk, plot).content.startswith(b"\x89PNG")
    case = recording.heart_check.cases.get()
    case_rows.read(case, clinician, "murmur")
    review_api("post", "undo", case.pk)
    logged = AuditEvent.objects.filter(actor=clinician).order_by("pk")
    actions = ["recording.listen", *["recording.plot"] * 4, "label.add", "label.undo"]
    assert [event.action for event in logged] == actions
    assert logged[0].target_id == str(recording.pk)


def test_drawing_the_pictures_loads_no_slow_library():
    code = (
        "import sys, numpy; from processing.audio import Sound; from processing import plots;"
        f"[plots.SOUND_PLOTS[name](Sound(numpy.ones(4000, 'f'), 4000)) for name in {PLOTS}];"
        "sys.exit(bool({'scipy', 'sklearn', 'librosa'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
