"""Every page of a person at home, in a real browser under the site's content security policy."""

import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible
from tests.support.live_site import wait_for

FIRST_PAGE_LIMIT_BYTES = 50_000
NARROWEST_PHONE = {"width": 320, "height": 568}
DROP = """([name, bytes]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
SHARE_SHEET = """navigator.canShare = () => true;
navigator.share = async ({ files }) =>
    (document.documentElement.dataset.shared = await files[0].slice(0, 4).text());"""
OUTBOX = 'import("/static/js/recorder/outbox.js")'


def looks_right(page, *urls):
    for url in urls or [None]:
        if url:
            assert page.goto(url).ok
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
        assert_accessible(page)


@pytest.mark.parametrize("locale", ["en", "fr"])
def test_the_first_page_is_light(open_page, locale):
    page, sizes = open_page(locale=locale), []
    page.on("requestfinished", lambda request: sizes.append(request.sizes()))
    page.goto("/", wait_until="networkidle")
    total = sum(size["responseBodySize"] + size["responseHeadersSize"] for size in sizes)
    assert 5_000 < total < FIRST_PAGE_LIMIT_BYTES


def test_the_pages_before_a_check_fit_a_small_phone_and_are_accessible(open_page):
    page = open_page(viewport=NARROWEST_PHONE)
    looks_right(page, "/", "/examples/", "/privacy/", "/urgent/", "/checks/", "/upload/")
    looks_right(page, "/accounts/login/", "/accounts/password/reset/", "/record/")
    page.get_by_label("Chest pain").check()
    expect(page.get_by_role("heading", name="Call your emergency number now")).to_be_in_viewport()
    page.get_by_label("Chest pain").uncheck()
    page.get_by_label("Baby, under 1 year").check()
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("Lay the baby on their back")).to_be_visible()
    looks_right(page)
    page.go_back()
    expect(page.get_by_label("Baby, under 1 year")).to_be_checked()
    expect(page.get_by_role("heading", name="A few quick questions")).to_be_visible()


def test_a_result_takes_a_symptom_is_shared_natively_and_is_deleted_with_unsent_takes(
    open_page, heart_wav
):
    page = open_page(timezone_id="Pacific/Kiritimati")
    page.add_init_script(SHARE_SHEET)
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files(heart_wav())
    page.get_by_role("button", name="Get the result").click()
    page.get_by_role("link", name="Add symptoms or correct the age").click()
    page.get_by_label("Swollen ankles").check()
    looks_right(page)
    page.get_by_role("button", name="Save, and update the advice").click()
    expect(page.get_by_role("heading", name="See a doctor about the symptoms")).to_be_visible()
    shown = datetime.strptime(page.locator(".dateline").inner_text(), "%d %B %Y, %H:%M")
    ago = datetime.now(UTC) - shown.replace(tzinfo=ZoneInfo("Pacific/Kiritimati"))
    assert timedelta(0) < ago < timedelta(minutes=10)
    page.wait_for_load_state()
    page.get_by_role("button", name="Send the PDF").first.click()
    expect(page.locator("html")).to_have_attribute("data-shared", "%PDF")

    page.evaluate(f"{OUTBOX}.then((box) => box.hold({{key: 1, madeAt: Date.now()}}))")
    unsent = f"{OUTBOX}.then((box) => box.unsentTakes())"
    assert len(page.evaluate(unsent)) == 1
    page.goto("/checks/delete/")
    page.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_text("All your checks are deleted")).to_be_visible()
    assert page.evaluate(unsent) == []


def test_the_plain_form_reaches_a_result_without_javascript(open_page, heart_wav):
    page = open_page(java_script_enabled=False)
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files([heart_wav(), heart_wav(seed=1)])
    page.get_by_role("button", name="Get the result").click()
    expect(page.locator("[data-outcome=clear]")).to_be_visible()
    expect(page.locator(".take")).to_have_count(2)
    expect(page.locator(".heard audio")).to_be_visible()


def test_files_are_picked_dropped_shared_given_adopted_and_deleted(
    live_site, page, open_page, heart_wav, console_errors
):
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files(heart_wav())
    page.evaluate(DROP, ["心音.wav", list(heart_wav(seed=1).read_bytes())])
    page.evaluate(DROP, ["notes.txt", list(b"This is not a recording.")])
    for row, site in enumerate(("AV", "MV")):
        page.locator(".files select").nth(row).select_option(site)
    page.get_by_role("button", name="Get the result").click()
    expect(page.locator(".files li").last).to_contain_text("This is not an audio file")
    assert "400" in console_errors.pop()
    looks_right(page)
    page.get_by_role("link", name="Go on with those that were sent").click()
    expect(page.locator(".chest .spot.calm")).to_have_count(2)
    page.get_by_text("Ways to listen").first.click()
    with page.expect_response(re.compile(r"audio/\?cleaned=true")) as cleaned:
        page.get_by_role("radio", name="Cleaned").check()
    assert cleaned.value.ok
    looks_right(page)
    result = page.url

    page.get_by_text("Share, keep or delete").click()
    page.get_by_role("link", name="Share a link").click()
    page.get_by_role("button", name="Make a link").click()
    doctor = open_page()
    doctor.goto(page.get_by_label("This link works until").input_value())
    expect(doctor.locator(".waveform .trace")).to_be_visible()
    looks_right(doctor)
    looks_right(page, page.url, f"{result}consent/", f"{result}delete/", "/accounts/signup/")

    page.get_by_label("Email").fill("journey@example.org")
    page.get_by_label("Password").fill("a long enough phrase")
    page.get_by_role("button", name="Create account").click()
    expect(page.get_by_role("heading", name="Check your email")).to_be_visible()
    mail = r"To: journey@example.org.*?(http\S+confirm-email/\S+)"
    looks_right(page, wait_for(lambda: re.search(mail, live_site.output, re.DOTALL))[1])
    page.get_by_role("button", name="Yes, that is mine").click()
    expect(page.get_by_text("1 earlier check is now in your account")).to_be_visible()
    looks_right(page, "/checks/", "/accounts/email/", "/accounts/password/change/", "/account/")
    page.get_by_role("link", name="Delete my account").click()
    page.get_by_label("Password").fill("a long enough phrase")
    page.get_by_role("button", name="Confirm").click()
    page.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_text("Your account and all its checks are deleted")).to_be_visible()
    assert doctor.request.get(doctor.url).status == 404
