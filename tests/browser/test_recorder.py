"""Recording at phone size, through a fake microphone that plays real recordings."""

import io
import json
import re

import pytest
import soundfile
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible
from tests.support.journeys import heading, own_recordings, press
from tests.support.patience import be_patient

# Stands in for what a headless browser lacks, and notes each use.
WATCH_PHONE = """
const note = (what) => {
    const isRecording = !document.querySelector("[data-phase=recording]").hidden;
    const secondsLeft = Number(document.querySelector("[data-seconds]").textContent);
    // The screen can be seconds behind the sound.
    const isLive = window.microphone?.getTracks()[0].readyState === "live";
    const during = isLive && isRecording && secondsLeft > 1 && secondsLeft < 20;
    sessionStorage.cues = JSON.stringify([...JSON.parse(sessionStorage.cues ?? "[]"),
        during ? `DURING ${what}` : what]);
};
navigator.wakeLock.request = async () => {
    note(window.event?.type === "click" ? "lock in tap" : "lock");
    return (window.wakeLock = { released: false, release() { this.released = true; } });
};
const openReal = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
navigator.mediaDevices.getUserMedia = async (asked) =>
    (window.microphone = await openReal(asked));
navigator.vibrate = () => note("buzz");
navigator.audioSession = { set type(type) { note(type); } };
speechSynthesis.speak = (speech) => {
    if (speech.text) note(speech.text.split(" ")[0]);
    setTimeout(() => speech.onend?.(), 100);
};"""


@pytest.fixture
def phone_hearing(open_page, hearing):
    def open_phone(recording):
        chromium = hearing(recording)
        page = open_page(chromium, permissions=["microphone"], has_touch=True, is_mobile=True)
        page.add_init_script(WATCH_PHONE)
        be_patient(page)
        page.goto("/")
        press(page, "Record a heartbeat")
        return page

    return open_phone


def test_a_murmur_is_coached_heard_live_kept_raw_and_sent_to_a_doctor(shared, phone_hearing):
    page = phone_hearing(shared / "formats/same-sound/murmur/reference.wav")
    page.get_by_label("Someone else's").check()
    page.get_by_label("A nickname").fill("Mia")
    page.get_by_label("Child, 1 to 11").check()
    press(page, "Continue")
    page.locator("[data-stage=place] [data-spot=MV]").click()
    expect(page.get_by_text("Sit the child on your lap")).to_be_visible()
    expect(page.locator(".chest .for-child")).to_be_visible()
    assert_accessible(page)
    press(page, "Start listening")
    expect(page.get_by_text("We can hear a heartbeat")).to_be_visible()
    page.evaluate("history.back()")
    heading(page, "Recording. Keep still")
    assert page.evaluate("wakeLock.released") is False
    heading(page, "Ask a doctor to listen")
    assert json.loads(page.evaluate("sessionStorage.cues")) == [
        *("lock in tap", "play-and-record", "Hold", "buzz", "playback", "buzz", "Done."),
    ]
    assert int(page.locator("[data-heart-rate]").inner_text()) == pytest.approx(94, abs=3)
    for part in ("h1", "[data-headline=rhythm]", "[data-headline=rate]", "[data-play]"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    press(page, "Record another spot")
    expect(page.get_by_role("radio", name="Lower left")).to_be_checked()

    page.goto("/")
    press(page, "Record a heartbeat")
    expect(page.get_by_role("button", name="Start listening")).to_be_in_viewport()
    expect(page.locator("[data-whose]")).to_contain_text("Mia · Child, 1 to 11")

    ((recording, audio),) = own_recordings(page)
    settings, sound = recording["capture_settings"], soundfile.info(io.BytesIO(audio))
    filters = [settings[n] for n in ("echoCancellation", "noiseSuppression", "autoGainControl")]
    assert filters == [False] * 3
    assert (sound.subtype, sound.samplerate) == ("PCM_16", settings["contextRate"])
    assert sound.duration == pytest.approx(20, abs=0.1)
    assert (recording["site"], recording["device"]) == ("MV", "phone")


def test_a_take_made_offline_survives_back_and_a_lost_answer_with_no_duplicate(
    shared, phone_hearing, console_errors
):
    statuses = []

    def lose_the_recorders_first_answer(route):
        """The home page tries to send the take too, and must not get there first."""
        if statuses:
            return route.continue_()
        if "/record/" in route.request.frame.url:
            statuses.append(route.fetch().status)
        route.abort()

    page = phone_hearing(shared / "formats/same-sound/normal/reference.wav")
    page.get_by_label("Adult").check()
    press(page, "Continue")
    press(page, "Start listening")
    heading(page, "Recording. Keep still")
    page.context.set_offline(True)
    heading(page, "Waiting for a connection")
    expect(page.get_by_text("Call your emergency number now, whatever").last).to_be_visible()
    assert_accessible(page)
    page.route("**/upload/", lambda route: route.abort())
    page.context.set_offline(False)
    page.evaluate("history.back()")
    heading(page, "Listen to your heart with your phone")
    page.route("**/upload/", lose_the_recorders_first_answer)
    press(page, "Send it now")
    heading(page, "If you feel well, there is nothing you need to do")
    assert int(page.locator("[data-heart-rate]").inner_text()) == pytest.approx(60, abs=3)
    expect(page.get_by_text("Adult. No symptoms given.")).to_be_visible()
    assert (statuses, len(own_recordings(page))) == ([201], 1)
    assert all("net::ERR_" in error for error in console_errors)
    console_errors.clear()


def test_noise_is_called_out_live_and_a_third_failure_points_to_a_doctor(shared, phone_hearing):
    noise = shared / "corpus/nonheart/ambient-places-restaurant.flac"
    page = phone_hearing(noise)
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files([noise, noise])
    press(page, "Get the result")
    heading(page, "Try recording again")
    press(page, "Record again")
    press(page, "Start listening")
    expect(page.locator(".feedback .attention:visible")).to_be_visible()
    press(page, "Record now")
    assert_accessible(page)
    heading(page, "That did not come through clearly")
    heading(page, "If you are worried, a doctor can listen")
    page.reload()
    press(page, "Send it anyway")
    expect(page.get_by_text("We could not use that one")).to_be_visible()
    expect(page.locator("[data-remedy]")).to_have_text(re.compile(r"\w"))
    press(page, "See the result")
    expect(page.locator("[data-outcome=unusable]")).to_contain_text("nothing about the heart")
    expect(page.locator("[data-heart-rate]")).to_have_count(0)
