"""Recording at phone size, through a fake microphone that plays real recordings."""

import io
import json
import re
import zipfile

import pytest
import soundfile
from playwright.sync_api import expect

from processing.audio import decode
from processing.audio.encode import wav_bytes
from tests.support.chromium import assert_accessible, launch_chromium

# Notes each wish to keep the screen on, which a headless browser would refuse.
WATCH_WAKE_LOCK = """navigator.wakeLock.request = async () =>
    (window.wakeLock = { released: false, release() { this.released = true; } })"""


@pytest.fixture(scope="module")
def microphone(playwright, tmp_path_factory):
    """Chromium reads the file afresh whenever a page opens the microphone, and loops it."""
    path = tmp_path_factory.mktemp("microphone") / "sound.wav"
    flags = ["--use-fake-device-for-media-stream", f"--use-file-for-fake-audio-capture={path}"]
    with launch_chromium(playwright, *flags) as chromium:
        yield chromium, path


@pytest.fixture
def phone_hearing(open_page, microphone):
    def open_phone(recording):
        chromium, path = microphone
        path.write_bytes(wav_bytes(decode(recording, 48000)))
        page = open_page(chromium, permissions=["microphone"], has_touch=True, is_mobile=True)
        page.add_init_script(WATCH_WAKE_LOCK)
        page.goto("/")
        for name in ("Record a heartbeat", "Continue", "Continue", "I am ready"):
            press(page, name)
        page.wait_for_url("**/checks/*/record/")
        return page

    return open_phone


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()


def heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible(timeout=60_000)


def own_recordings(page):
    page.goto("/checks/")
    with page.expect_download() as download:
        press(page, "Download all my data")
    archive = zipfile.ZipFile(download.value.path())
    ((check,),) = [person["checks"] for person in json.loads(archive.read("data.json"))["people"]]
    return [(row, archive.read(row["audio"])) for row in check["recordings"]]


def test_a_murmur_is_heard_live_kept_raw_and_sent_to_a_doctor(shared, phone_hearing):
    page = phone_hearing(shared / "formats/same-sound/murmur/reference.wav")
    page.locator("[data-stage=place] [data-spot=MV]").click()
    expect(page.get_by_text("below the left nipple, or")).to_be_visible()
    assert_accessible(page)
    press(page, "Start listening")
    expect(page.get_by_text("We can hear a heartbeat")).to_be_visible()
    heading(page, "Recording. Keep still")
    assert page.evaluate("wakeLock.released") is False
    heading(page, "That sounded like a heartbeat")
    assert page.evaluate("wakeLock.released") is True
    page.get_by_label("Listen back").evaluate("audio => audio.play()")
    assert page.get_by_label("Listen back").evaluate("a => a.duration") == pytest.approx(15, 0.01)
    assert_accessible(page)
    press(page, "Keep it")
    heading(page, "That spot came out clearly")
    assert_accessible(page)
    press(page, "Record the next spot")
    expect(page.get_by_role("radio", name="Lower left")).to_be_checked()
    press(page, "See the result")
    heading(page, "Ask a doctor to listen")
    assert int(page.locator("[data-heart-rate]").inner_text()) == pytest.approx(94, abs=3)

    ((recording, audio),) = own_recordings(page)
    settings, sound = recording["capture_settings"], soundfile.info(io.BytesIO(audio))
    filters = [settings[n] for n in ("echoCancellation", "noiseSuppression", "autoGainControl")]
    assert filters == [False] * 3
    assert (sound.subtype, sound.samplerate) == ("PCM_16", settings["contextRate"])
    assert (recording["site"], recording["device"]) == ("MV", "phone")


def test_a_normal_heart_survives_a_lost_answer_and_a_closed_page_with_no_duplicate(
    shared, phone_hearing, console_errors
):
    def lose_the_answer(route):
        assert route.fetch().status == 201
        route.abort()

    page = phone_hearing(shared / "formats/same-sound/normal/reference.wav")
    press(page, "Start listening")
    heading(page, "That sounded like a heartbeat")
    page.route("**/upload/", lambda route: route.abort())
    press(page, "Keep it")
    heading(page, "Waiting for a connection")
    assert_accessible(page)
    page.goto("/")
    page.unroute("**/upload/")
    page.route("**/upload/", lose_the_answer, times=1)
    press(page, "Send it now")
    heading(page, "That spot came out clearly")
    press(page, "See the result")
    heading(page, "If you feel well, there is nothing you need to do")
    assert int(page.locator("[data-heart-rate]").inner_text()) == pytest.approx(60, abs=3)
    assert len(own_recordings(page)) == 1
    assert all("ERR_FAILED" in error for error in console_errors)
    console_errors.clear()


def test_noise_is_called_out_live_and_a_third_failure_points_to_a_doctor(shared, phone_hearing):
    noise = shared / "corpus/nonheart/ambient-places-restaurant.flac"
    page = phone_hearing(noise)
    page.goto(page.url.replace("record", "upload"))
    page.get_by_label("Heart recordings").set_input_files([noise, noise])
    press(page, "Get the result")
    heading(page, "Try recording again")
    press(page, "Record again")
    press(page, "I am ready")
    press(page, "Start listening")
    expect(page.locator(".feedback .attention:visible")).to_be_visible()
    press(page, "Record now")
    assert_accessible(page)
    heading(page, "That did not come through clearly")
    heading(page, "If you are worried, a doctor can listen")
    press(page, "Keep it anyway")
    heading(page, "We could not use that one")
    expect(page.locator("[data-remedy]")).to_have_text(re.compile(r"\w"))
    press(page, "See the result")
    expect(page.locator("[data-outcome=unusable]")).to_contain_text("nothing about the heart")
    expect(page.locator("[data-heart-rate]")).to_have_count(0)
