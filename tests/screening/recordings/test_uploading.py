import io
import json
import re

import numpy as np
import pytest
import soundfile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils.html import escape

from processing.audio import decode
from screening.recordings.models import Recording

pytestmark = pytest.mark.django_db


@pytest.fixture
def three_ways(client, send, work_off, capfd, settings):
    """The outcome and heart rate of each file by the page, the API and `screen`."""
    settings.ANON_UPLOAD_RATE = "1000/hour"

    def by_page(path):
        page = client.get(send(path).get_absolute_url()).text
        rate = re.search(r"data-heart-rate>(\d+)", page)
        return re.search(r'data-outcome="(\w+)"', page)[1], rate and int(rate[1])

    def by_api(path):
        audio = SimpleUploadedFile(path.name, path.read_bytes())
        added = client.post("/api/v1/recordings/", {"audio": audio}).json()
        work_off()
        url = f"/api/v1/recordings/{added['id']}/"
        result = client.get(url, headers={"X-Access-Key": added["access_key"]}).json()["result"]
        return result["outcome"], result["heart_rate_bpm"]

    def screen(paths):
        capfd.readouterr()
        call_command("screen", *paths, "--json")
        lines = map(json.loads, capfd.readouterr().out.splitlines())
        for path, line in zip(paths, lines, strict=True):
            for answer in (by_page(path), by_api(path), (line["outcome"], line["heart_rate_bpm"])):
                yield path.name, *answer

    return screen


@pytest.mark.parametrize(("kind", "expected"), [("murmur", "flagged"), ("normal", "clear")])
def test_every_form_of_a_sound_gets_its_references_answer(shared, three_ways, kind, expected):
    answers = list(three_ways(sorted((shared / "formats" / "same-sound" / kind).iterdir())))
    reference_bpm = next(rate for name, _, rate in answers if name == "reference.wav")
    assert len(answers) == 21 * 3
    for name, outcome, rate_bpm in answers:
        assert (name, outcome, rate_bpm) == (name, expected, pytest.approx(reference_bpm, abs=3))


def test_every_devices_file_decodes_and_is_unusable(shared, three_ways):
    answers = three_ways(sorted((shared / "formats" / "devices").iterdir()))
    assert {(outcome, rate_bpm) for _, outcome, rate_bpm in answers} == {("unusable", None)}


def test_an_istethoscope_aiff_and_cut_off_files_are_screened(murmur_wav, three_ways, tmp_path):
    paths = [tmp_path / "iStethoscope.aif"]
    soundfile.write(paths[0], decode(murmur_wav, 44100).samples, 44100, "PCM_16", format="AIFF")
    for name in ("reference.wav", "pcm.aiff", "stereo.mp3", "browser-no-duration.webm"):
        whole = murmur_wav.with_name(name).read_bytes()
        paths.append(tmp_path / f"cut-{name}")
        paths[-1].write_bytes(whole[: len(whole) * 4 // 5 + 1])
    assert {outcome for _, outcome, _ in three_ways(paths)} == {"flagged"}


@pytest.mark.parametrize(
    "name", ["心音 1.wav", "قلب.wav", "сердце", "💓.m4a", "<i>&'.wav", "é" * 120 + ".wav"]
)
def test_a_file_name_in_any_script_stays_text(client, send, heart_wav, name):
    path = heart_wav(duration_s=5)
    heart_check = send(path.rename(path.with_name(name)))
    assert heart_check.outcome == "clear"
    assert escape(name) in client.get(heart_check.get_absolute_url()).text


def test_several_files_make_one_check_with_the_uploaders_details(send, heart_wav):
    details = {"device": "istethoscope", "site": "AV", "uploader_label": "murmur", "note": "Hm"}
    heart_check = send(heart_wav(seed=1), heart_wav(seed=2), attempt="one form", **details)
    assert list(heart_check.recordings.values(*details)) == [details, details]
    assert heart_check.outcome == "clear"


def test_one_bad_file_is_named_and_the_rest_are_kept(client, heart_wav, work_off):
    files = [("notes.txt", b"Not sound at all"), ("good.wav", heart_wav().read_bytes())]
    url = client.post("/upload/", {"audio": [SimpleUploadedFile(*file) for file in files]}).url
    client.get(url)
    work_off()
    assert "notes.txt: This is not an audio file" in client.get(url).text
    assert Recording.objects.get().original_name == "good.wav"


@pytest.mark.parametrize(("count", "message"), [(0, "Choose a recording"), (9, "up to 8 files")])
def test_no_file_and_too_many_are_refused(client, count, message):
    files = [SimpleUploadedFile("a.wav", b"x") for _ in range(count)]
    response = client.post("/upload/", {"audio": files})
    assert response.status_code == 400
    assert message in str(response.context["form"].errors)


def test_the_picker_lists_suffixes_and_does_not_force_the_camera(client):
    picker = re.search(r'<input type="file"[^>]*>', client.get("/upload/").text)[0]
    assert ".m4a" in picker
    assert "multiple" in picker
    assert "capture" not in picker


def test_the_result_plays_at_a_pitch_that_a_phone_can(client, send):
    page = client.get(send().get_absolute_url()).text
    audio = client.get(re.search(r'<audio[^>]* src="([^"]+)"', page)[1]).content
    samples, rate_hz = soundfile.read(io.BytesIO(audio))
    power = np.abs(np.fft.rfft(samples)) ** 2
    assert rate_hz >= 8000
    assert power[np.fft.rfftfreq(len(samples), 1 / rate_hz) > 400].sum() > 0.99 * power.sum()
