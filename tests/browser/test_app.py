"""The site as an installed app: its cache, recording with no connection, and the share sheet."""

import base64
import re

import pytest
import requests
from playwright.sync_api import expect

from tests.support.chromium import assert_accessible
from tests.support.journeys import heading, own_recordings, press
from tests.support.live_site import wait_for
from tests.support.poor_signal import PoorSignal

CACHED = """async () => {
    const found = {};
    for (const name of await caches.keys()) {
        const cache = await caches.open(name);
        found[name] = {};
        for (const request of await cache.keys())
            found[name][new URL(request.url).pathname] = await (await cache.match(request)).text();
    }
    return found;
}"""
OUTBOX = 'import("/static/js/recorder/outbox.js")'
UNSENT = f"{OUTBOX}.then(async (box) => (await box.unsentTakes()).length)"
ANOTHER_SPOT = f"""{OUTBOX}.then(async (box) => {{
    const [take] = await box.unsentTakes();
    await box.hold({{ ...take, key: take.key + 1, site: "AV", madeAt: Date.now() }});
}})"""
HOLD = f"""async ([sitting, sound]) => (await {OUTBOX}).hold({{
    key: crypto.randomUUID(), sitting, madeAt: Date.now(), pageUrl: "/record/", site: "TV",
    settings: {{}}, wav: Uint8Array.from(atob(sound), (byte) => byte.charCodeAt()),
}})"""
SHARE_FORM = """<form method="post" enctype="multipart/form-data" action="{}/upload/shared/">
    <input type="file" name="audio"><button>Share</button></form>"""


@pytest.fixture
def signal(live_site, console_errors):
    with PoorSignal(live_site.port) as proxy:
        yield proxy
    console_errors[:] = [error for error in console_errors if "net::ERR_" not in error]


@pytest.fixture
def open_app(open_page, signal):
    def install(*arguments, **options):
        page = open_page(*arguments, base_url=signal.url, service_workers="allow", **options)
        page.goto("/")
        wait_for(lambda: page.evaluate("Boolean(navigator.serviceWorker.controller)"))
        return page

    return install


def test_the_cache_stays_impersonal_and_an_upgrade_replaces_it(open_app, signal, heart_wav):
    worker, script = "/service-worker.js?language=en", "/static/js/time-zone.js"
    older = requests.get(signal.url + worker, timeout=60).text.replace(
        '"version": "', '"version": "0'
    )
    signal.scripts = {worker: older, script: "// An older release."}
    page = open_app()
    faults = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert {each["errorId"] for each in faults["installabilityErrors"]} <= {"in-incognito"}
    ((old_name, old),) = page.evaluate(CACHED).items()
    assert old[script] == "// An older release."
    page.evaluate("caches.open('lubdub-day')")

    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files(heart_wav())
    page.get_by_label("Someone else's").check()
    page.get_by_label("A nickname").fill("Zuleika")
    press(page, "Get the result")
    expect(page.locator(".waveform .trace")).to_be_visible()
    result = page.url

    signal.scripts = {}
    assert "Zuleika" in page.goto("/record/").text()
    page.evaluate("navigator.serviceWorker.ready.then((each) => each.update()).then(() => {})")
    wait_for(lambda: not page.evaluate("(name) => caches.has(name)", old_name))
    caches = page.evaluate(CACHED)
    assert caches.pop("lubdub-day") == {}
    (new,) = caches.values()
    assert "time_zone" in new[script]
    pages = {path: text for path, text in new.items() if not path.startswith("/static/")}
    assert set(pages) == {"/", "/record/", "/urgent/", "/offline/", "/record/listener.json"}
    assert not re.search(r"Zuleika|csrf|[0-9a-f]{8}-[0-9a-f]{4}-", "".join(pages.values()))

    signal.is_up = False
    page.goto(result)
    heading(page, "No connection")
    assert_accessible(page)
    page.goto("/record/")
    page.get_by_label("Chest pain").check()
    press(page, "Continue")
    heading(page, "While help comes")
    for path in ("/review/", "/programmes/", "/api/v1/checks/"):
        with pytest.raises(Exception, match="net::ERR_"):
            page.context.new_page().goto(path)


def test_takes_made_offline_are_sent_once_each_after_the_page_is_closed(
    open_app, signal, hearing, shared
):
    chromium = hearing(shared / "formats/same-sound/normal/reference.wav")
    page = open_app(chromium, permissions=["microphone"], locale="es-MX")
    signal.is_up = False
    page.goto("/")
    press(page, "Grabar los latidos")
    page.get_by_label("Bebé, menos de 1 año").check()
    page.get_by_label("Tobillos o piernas hinchados").check()
    press(page, "Continuar")
    page.get_by_label("Guiarme con la voz").uncheck()
    press(page, "Empezar a escuchar")
    expect(page.get_by_text("Oímos los latidos")).to_be_visible()
    heading(page, "Esperando una conexión")
    heading(page, "Llame hoy mismo al médico del bebé")
    assert_accessible(page)
    page.evaluate(ANOTHER_SPOT)

    # This page has no part in sending, so only the worker can.
    page.goto("/urgent/")
    devtools, registrations, lost = page.context.new_cdp_session(page), [], []
    devtools.on("ServiceWorker.workerRegistrationUpdated", registrations.append)
    devtools.send("ServiceWorker.enable")
    wait_for(lambda: page.evaluate("1") and registrations)
    sync = {"origin": signal.url, "tag": "send-takes", "lastChance": False}
    sync["registrationId"] = registrations[0]["registrations"][0]["registrationId"]

    def loses_first_answer_to_each(method, path):
        if method == "POST" and path not in lost:
            lost.append(path)
            return True

    def wake_worker():
        devtools.send("ServiceWorker.dispatchSyncEvent", sync)
        page.wait_for_timeout(500)
        return page.evaluate(UNSENT) == 0

    signal.loses_answer, signal.is_up = loses_first_answer_to_each, True
    wait_for(wake_worker)
    assert len(lost) == 2

    signal.loses_answer = lambda method, path: False
    page.goto("/")
    press(page, "Ver el resultado")
    expect(page.locator("[data-step=baby]")).to_have_count(1)
    press(page, "English")
    heading(page, "My checks")
    assert sorted(row["site"] for row, _ in own_recordings(page)) == ["AV", "TV"]


def test_the_result_of_an_earlier_check_is_pointed_to_when_two_were_waiting(page, heart_wav):
    page.goto("/urgent/")
    for sitting, wav in enumerate([heart_wav(murmur="holosystolic"), heart_wav(seed=1)]):
        page.evaluate(HOLD, [sitting, base64.b64encode(wav.read_bytes()).decode()])
    page.goto("/record/")
    expect(page.locator("[data-outcome=clear]")).to_be_visible()
    press(page, "See the result")
    expect(page.get_by_text("Ask a doctor to listen")).to_be_visible()
    page.goto("/", wait_until="networkidle")
    expect(page.locator("[data-outbox]")).to_be_hidden()


def test_a_shared_memo_waits_for_the_questions_and_survives_having_no_connection(
    open_app, signal, heart_wav
):
    def share(start):
        page.goto(start)
        page.set_content(SHARE_FORM.format(signal.url))
        page.locator("input").set_input_files(memo)
        page.locator("button").click()

    page, memo = open_app(), heart_wav()
    share("/privacy/")
    expect(page.get_by_text("The shared file is not here")).to_be_visible()

    # Like the share sheet, a blank page sends no referrer.
    signal.is_up = False
    share("about:blank")
    heading(page, "No connection")
    signal.is_up = True
    page.goto("/checks/")
    expect(page.get_by_text("There are none yet")).to_be_visible()
    page.goto("/")
    press(page, "Send it now")
    expect(page.locator(".files .name")).to_have_text(memo.name)
    page.get_by_label("Swollen ankles").check()
    press(page, "Get the result")
    heading(page, "See a doctor about the symptoms")
    assert page.evaluate(UNSENT) == 0
    ((_, audio),) = own_recordings(page)
    assert audio == memo.read_bytes()
