"""From the upload page to the answer, through `up` and its real worker."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible
from tests.support.live_site import wait_for

# Each stands for only a second, which a test on a busy machine can miss.
NOTE_TIMES = """(clock) => {
    window.times = [];
    new MutationObserver(() => times.push(clock.textContent)).observe(clock, { childList: true });
}"""


def upload(page, path):
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files(path)
    page.get_by_role("button", name="Get the result").click()
    return page.locator("[data-outcome]")


@pytest.mark.parametrize(
    ("kind", "outcome", "rate_bpm"), [("murmur", "flagged", 94), ("normal", "clear", 60)]
)
def test_a_real_recording_gets_its_outcome_and_heart_rate(shared, page, kind, outcome, rate_bpm):
    answer = upload(page, shared / "formats" / "same-sound" / kind / "reference.wav")
    expect(answer).to_have_attribute("data-outcome", outcome)
    assert int(page.locator("[data-heart-rate]").inner_text()) == pytest.approx(rate_bpm, abs=3)
    expect(page.locator(".waveform .trace")).to_be_visible()
    for sound in ("S1", "S2"):
        assert page.locator(f".waveform .{sound}").count() >= 2
    page.locator("[data-time]").evaluate(NOTE_TIMES)
    page.get_by_role("button", name="Play").click()
    wait_for(lambda: re.search("0:0[1-7] / 0:08", page.evaluate("times.join()")))
    assert_accessible(page)


def test_a_clip_with_no_heart_in_it_is_unusable(shared, page):
    answer = upload(page, shared / "formats" / "devices" / "iphone_voicememo_aac.m4a")
    expect(answer).to_have_attribute("data-outcome", "unusable")
    expect(page.locator("[data-heart-rate]")).to_have_count(0)
    assert_accessible(page)


def test_the_first_administrators_page_is_accessible(live_site, page):
    page.goto(live_site.printed_links()[0])
    assert_accessible(page)
