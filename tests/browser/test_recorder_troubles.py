"""Whatever stops a recording, the page says why and offers a way forward."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible, launch_chromium
from tests.support.patience import be_patient

# A name that Chromium does not take for this computer, although it leads only here.
LAN_NAME = "lan.test"
SILENT_STREAM = """navigator.mediaDevices.getUserMedia = async () => {
    const { stream } = new AudioContext().createMediaStreamDestination();
    Object.defineProperty((window.track = stream.getTracks()[0]), "label", { value: "AirPods" });
    return stream;
}"""


@pytest.fixture(scope="module")
def browser(playwright):
    flags = ["--use-fake-device-for-media-stream", "--deny-permission-prompts"]
    rule = f"--host-resolver-rules=MAP {LAN_NAME} 127.0.0.1"
    with launch_chromium(playwright, *flags, rule) as chromium:
        yield chromium


def open_recorder(page):
    page.goto("/record/")
    page.get_by_role("button", name="Continue").click()


def start(page):
    open_recorder(page)
    page.get_by_role("button", name="Start listening").click()


def offers_upload(page, problem):
    expect(page.get_by_role("heading", name=problem)).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Upload a recording").click()
    expect(page.get_by_label("Heart recordings")).to_be_attached()


def test_a_refused_microphone_says_how_to_allow_it(page):
    start(page)
    expect(page.get_by_text("Set “Microphone” to “Allow”")).to_be_visible()
    offers_upload(page, "The microphone is blocked")


@pytest.mark.parametrize(
    ("error", "problem"),
    [("NotFoundError", "We cannot find a microphone"), ("NotReadableError", "would not start")],
)
def test_a_missing_or_busy_microphone_leads_to_upload(page, error, problem):
    rejection = f"Promise.reject(new DOMException('', '{error}'))"
    page.add_init_script(f"navigator.mediaDevices.getUserMedia = () => {rejection}")
    start(page)
    offers_upload(page, problem)


def test_an_insecure_address_is_explained_before_anything_is_tried(page, live_site, console_errors):
    origin = f"http://{LAN_NAME}:{live_site.port}"

    def as_the_sites_own_host(route):
        parts = urlsplit(route.request.url)
        url = parts._replace(netloc=urlsplit(live_site.url).netloc).geturl()
        route.fulfill(response=route.fetch(url=url, max_redirects=0))

    page.route(f"{origin}/**", as_the_sites_own_host)
    page.goto(f"{origin}/record/")
    expect(page.locator("[data-stage=problem]").get_by_text("lubdub up --lan")).to_be_visible()
    expect(page.get_by_role("heading", name="This address cannot use the")).to_be_visible()
    expect(page.get_by_role("link", name="Upload a recording")).to_be_visible()
    # The listener is still loading, and a relayed request must not outlive the page.
    page.wait_for_load_state("networkidle")
    page.unroute_all(behavior="ignoreErrors")
    # Chromium remarks that this header means nothing without HTTPS.
    console_errors[:] = [error for error in console_errors if "Opener-Policy" not in error]


def test_a_silent_headset_is_named_and_losing_it_is_explained(page):
    page.add_init_script(SILENT_STREAM)
    be_patient(page)
    start(page)
    expect(page.get_by_text("This seems to be a headset")).to_be_visible()
    expect(page.get_by_text("No sound is coming in")).to_be_visible()
    page.evaluate("track.dispatchEvent(new Event('ended'))")
    expect(page.get_by_role("heading", name="The recording was interrupted")).to_be_visible()
    page.get_by_role("button", name="Try again").click()
    expect(page.get_by_role("button", name="Start listening")).to_be_visible()
