"""A screening day and a bulk upload, on a phone and the real site.

`DAY_PEOPLE` sets how many are screened. `benchmarks.screening_day` sends a whole day's.
"""

import json
import os
import re
from collections import Counter
from itertools import count
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from processing.audio import decode
from processing.audio.encode import wav_bytes
from processing.simulation import simulate
from tests.support.chromium import assert_accessible, launch_chromium
from tests.support.live_site import wait_for
from tests.support.poor_signal import PoorSignal

PEOPLE = int(os.environ.get("DAY_PEOPLE", 2))
SET_UP = """
import json, uuid
from screening.accounts.links import issue_link, User
from screening.programmes.teams import devices, programmes
from tests.screening.programmes.rows import enrol
nurse = User.objects.create_user(f"{uuid.uuid4().hex}@example.org", is_screener=True)
programme = programmes.start_programme(actor=nurse, name=uuid.uuid4().hex[:8])
devices.add_device(programme=programme, name="Tablet", kind="phone", actor=nurse)
for number in range(1, %d + 1):
    enrol(programme, f"A-{number:03}", True if number > 1 else None, name=f"Pupil {number}")
print(json.dumps([str(programme.pk), issue_link(user=nurse, next_path="/programmes/")]))
"""
# A take lasts 20 s, so one is really made, and all are copies of it, each a little different.
QUICK_TAKES = """
import { runLive as real } from "./real-live.js";
export async function runLive(stage, microphone, judge) {
  window.firstTake ??= await real(stage, microphone, judge);
  microphone.close();
  const gain = 0.5 + Math.random() / 2;
  const samples = window.firstTake.samples.map((sample) => sample * gain);
  return { samples, heardShare: window.heardShare ?? 1 };
}"""
KEPT = """async () => {
  const storage = await import("/static/js/programmes/day/storage.js");
  const entries = await storage.entriesOf(%r);
  const list = await storage.storedList(%r, %r);
  return [entries.length, Boolean(list), await caches.has("lubdub-day")];
}"""
UNSENT = """async () =>
  (await (await import("/static/js/programmes/day/storage.js")).unsentEntries()).length"""
SLOW_MICROPHONE = """() => {
  const real = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  const allowed = new Promise((resolve) => (window.openMicrophone = resolve));
  navigator.mediaDevices.getUserMedia = async (wanted) =>
    (window.stream = await allowed.then(() => real(wanted)));
}"""


@pytest.fixture(scope="module")
def browser(playwright, tmp_path_factory):
    path = tmp_path_factory.mktemp("microphone") / "heart.wav"
    path.write_bytes(wav_bytes(simulate(duration_s=32).sound))
    path.write_bytes(wav_bytes(decode(path, 48000)))
    flags = ["--use-fake-device-for-media-stream", f"--use-file-for-fake-audio-capture={path}"]
    with launch_chromium(playwright, *flags) as chromium:
        yield chromium


@pytest.fixture
def nurse(live_site, open_page):
    programme_id, link = json.loads(live_site.shell(SET_UP % PEOPLE).splitlines()[-1])
    with PoorSignal(live_site.port) as signal:
        page = open_page(base_url=signal.url, permissions=["microphone"], service_workers="allow")
        page.goto(urlsplit(link).path)
        press(page, "Sign in")
        page.wait_for_url("**/programmes/")
        yield page, signal, f"/api/v1/programmes/{programme_id}/"


def press(page, name):
    main = page.locator("main")
    control = main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name)).first
    control.wait_for()
    page.wait_for_load_state()
    control.click()


def record(page, site, shown="Recorded"):
    press(page, f"Record {site}")
    state = page.locator(".spot-picker label", has_text=site)
    expect(state.get_by_text(shown)).to_be_visible(timeout=90_000)


def stored_sites(page, api):
    patients, url = [], f"{api}patients/?limit=200"
    while url:
        listed = page.request.get(url).json()
        patients, url = patients + listed["results"], listed["next"]
    return {
        each["reference"]: [
            Counter(take["site"] for take in check["recordings"])
            for check in page.request.get(f"{api}patients/{each['id']}/checks/").json()
        ]
        for each in patients
    }


def test_a_day_with_no_signal_loses_and_doubles_nothing(nurse, console_errors):
    page, signal, api = nurse
    signal.scripts = {"/static/js/recorder/live.js": QUICK_TAKES}
    signal.aliases = {"/static/js/recorder/real-live.js": "/static/js/recorder/live.js"}
    press(page, "Screening day")
    expect(page.get_by_text("works with no signal")).to_be_visible()
    expect(page.get_by_role("button", name="Next: Pupil 1")).to_be_visible()
    assert_accessible(page)
    account = page.locator(".day").get_attribute("data-account")

    signal.is_up = False
    page.reload()
    press(page, "Next: Pupil 1")
    press(page, "They agree")
    expect(page.locator("[name=site]")).to_have_count(4)
    sites = [each.get_attribute("data-label") for each in page.locator("[name=site]").all()]
    for number in range(1, PEOPLE + 1):
        expect(page.get_by_role("heading", name=f"Pupil {number}", exact=True)).to_be_visible()
        for site in sites:
            record(page, site)
        press(page, "Next person")
    assert page.evaluate("firstTake.heardShare") is not None, "The listener works with no signal."

    press(page, "Add a person")
    page.get_by_label("Reference", exact=True).fill("a 1")
    page.get_by_role("button", name="Add", exact=True).click()
    press(page, "It is someone else")
    press(page, "They agree")
    page.get_by_text("Symptoms").click()
    page.get_by_label("Fainting").check()
    expect(page.get_by_role("alert")).to_contain_text("emergency")
    page.evaluate("window.heardShare = 0")
    record(page, sites[0], "Unclear")
    expect(page.get_by_text("was not heard clearly")).to_be_visible()
    assert_accessible(page)

    page.reload()
    expect(page.locator("[data-people] li").first).to_contain_text("emergency")
    expect(page.locator("[data-signal=offline]")).to_contain_text(str(4 * PEOPLE + 1))
    expect(page.locator("[data-done]")).to_have_text(str(PEOPLE))

    # Each kind of request loses its first answer, and then one in 97 does.
    sent, kinds = count(1), set()

    def loses_answer(method, path):
        kind = re.sub(r"[0-9a-f-]{36}", "", path)
        is_first = kind not in kinds
        kinds.add(kind)
        return method != "GET" and (is_first or next(sent) % 97 == 0)

    signal.loses_answer, signal.is_up = loses_answer, True
    page.evaluate("setInterval(() => dispatchEvent(new Event('online')), 2000)")
    expect(page.get_by_text("Everything is sent")).to_be_visible(timeout=60_000 + 8000 * PEOPLE)
    expect(page.get_by_role("link", name="not yet referred")).to_be_visible()
    page.get_by_label("Find by name").fill("Pupil 1")
    press(page, "A-001")
    expect(page.get_by_role("button", name="Others to call back")).to_be_visible()
    whole = {f"A-{n:03}": [Counter(["AV", "PV", "TV", "MV"])] for n in range(1, PEOPLE + 1)}
    stored = stored_sites(page, api)
    assert [each.total() for each in stored.pop("a 1")] == [1] and stored == whole

    signal.loses_answer = lambda method, path: False
    page.goto("/account/")
    assert page.evaluate(KEPT % (account, account, api))[1:] == [True, True]
    with page.expect_navigation():
        press(page, "Sign out")
    assert page.evaluate(KEPT % (account, account, api)) == [0, False, False]
    console_errors[:] = [each for each in console_errors if "net::ERR" not in each]


def test_what_is_left_unsent_shows_on_other_pages_and_goes_with_the_day_closed(
    nurse, console_errors
):
    page, signal, api = nurse
    devtools, workers = page.context.new_cdp_session(page), {}
    devtools.on(
        "ServiceWorker.workerVersionUpdated",
        lambda event: workers.update(
            (each["scriptURL"].split("/")[-1], each["registrationId"])
            for each in event["versions"]
            if each["status"] == "activated"
        ),
    )
    devtools.send("ServiceWorker.enable")
    signal.loses_answer = lambda method, path: method != "GET"
    press(page, "Screening day")
    wait_for(lambda: page.evaluate("1") and "background.js" in workers)
    press(page, "Next: Pupil 1")
    press(page, "They agree")
    page.get_by_text("Symptoms").click()
    page.get_by_label("Fainting").check()

    # A microphone that opens only after the screener has gone on records nobody.
    page.evaluate(SLOW_MICROPHONE)
    page.locator("[data-do=start][data-lead=record]").click()
    press(page, "Skip to the next person")
    page.evaluate("openMicrophone()")
    page.wait_for_function("() => window.stream?.active === false")
    expect(page.get_by_role("heading", name="Pupil 2")).to_be_visible()

    page.goto("/programmes/")
    notice = page.get_by_role("link", name="Open the screening day to send them")
    expect(notice).to_have_attribute("href", f"/programmes/day/{api.split('/')[-2]}/")
    assert_accessible(page)
    signal.loses_answer = lambda method, path: False
    sync = {"origin": signal.url, "tag": "send-day", "lastChance": False}
    devtools.send(
        "ServiceWorker.dispatchSyncEvent", sync | {"registrationId": workers["background.js"]}
    )
    wait_for(lambda: page.evaluate(UNSENT) == 0)
    assert page.request.get(f"{api}patients/?stage=to_refer").json()["count"] == 1
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(notice).to_be_hidden()
    console_errors[:] = [each for each in console_errors if "net::ERR" not in each]


def test_a_bulk_upload_sends_only_what_the_preview_ticks(nurse, heart_wav):
    page, _signal, api = nurse
    press(page, "Roster")
    assert_accessible(page)
    press(page, "Upload recordings")
    page.wait_for_url("**/upload/")
    names = ["a_2 apex.wav", "A-001 MV.wav", "mystery.wav", "School-B A-002 TV.wav", ".DS_Store"]
    files = [
        {"name": name, "mimeType": "audio/wav", "buffer": heart_wav(seed=seed).read_bytes()}
        for seed, name in enumerate(names)
    ]
    for expected in ("Stored", "Already stored"):
        page.get_by_label("Files", exact=True).set_input_files(files)
        expect(page.get_by_role("button", name="Send the ticked files: 1")).to_be_visible()
        expect(page.locator(".files li", has_text="A-001").get_by_text("consent")).to_be_visible()
        mystery = page.locator(".files li", has_text="mystery")
        mystery.get_by_label("Person").press_sequentially("A-002")
        expect(page.locator("datalist option")).to_have_count(1)
        mystery.get_by_label("Person").fill("A-002 · Pupil 2")
        mystery.get_by_label("Chest site").select_option("AV")
        assert_accessible(page)
        press(page, "Send the ticked files: 2")
        expect(page.get_by_text("All the ticked files are stored")).to_be_visible()
        expect(mystery.get_by_text(expected, exact=True)).to_be_visible()
        page.reload()
    stored = stored_sites(page, api)
    assert (stored["A-001"], stored["A-002"]) == ([], [Counter(["AV", "MV"])])

    copies = [files[0], files[0] | {"name": "A-001 TV.wav"}]
    page.get_by_label("Files", exact=True).set_input_files(copies)
    expect(page.locator(".files li", has_text="apex").get_by_text("very same file")).to_be_visible()
    expect(page.get_by_role("button", name="Send the ticked files: 0")).to_be_visible()
