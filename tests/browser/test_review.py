"""Chromium on the real site. One demo serves them all, so its queue holds no other test's case."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.support.chromium import DESKTOP, PHONE, assert_accessible
from tests.support.live_site import LiveSite, free_port, wait_for

UPRIGHT_TABLET = {"width": 768, "height": 1024}
ROLES = ["person", "clinician", "second clinician", "curator", "administrator"]
# The demo's own cases have other devices, so a queue filtered by one of these is the test's own.
JOURNEY_DEVICE, TOOLS_DEVICE = "istethoscope", "other"
# Longer than a key must stand alone, and than the keys stay locked after typing or a send.
KEY_GAP_MS, QUIET_MS = 450, 1100
FAST_TYPIST_MS, SLOW_TYPIST_MS = 30, 600
NO_AUTOPLAY = """localStorage["lubdub.workbench.1"] = '{"autoplay": false}'"""


@pytest.fixture(scope="module")
def live_site(tmp_path_factory):
    environment = {"LUBDUB_REVIEW_KNOWN_ANSWER_SHARE": "0", "LUBDUB_REVIEW_SAMPLE_SHARE": "0"}
    environment |= {"LUBDUB_WEB_PROCESSES": "1", "LUBDUB_WORKER_PROCESSES": "1"}
    # Nothing listens there: a demo that used the real site's database would not start.
    environment["DATABASE_URL"] = f"postgres://nobody@127.0.0.1:{free_port()}/real"
    with LiveSite(tmp_path_factory.mktemp("demo"), **environment) as site:
        site.sessions = {}
        yield site.start("--demo")


@pytest.fixture
def page_of(live_site, open_page):
    def signed_in(role):
        page = open_page(viewport=DESKTOP, storage_state=live_site.sessions.get(role))
        page.clock.install()
        if role not in live_site.sessions:
            page.goto(re.search(rf"^ *{role}: (\S+)", live_site.output, re.M)[1])
            tab_to(page, page.get_by_role("button", name="Sign in"))
            with page.expect_navigation():
                page.keyboard.press("Enter")
            live_site.sessions[role] = page.context.storage_state()
        return page

    return signed_in


def tab_to(page, control):
    for _ in range(40):
        if control.evaluate("control => control === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("Tab does not reach it.")


def rest(page):
    """The page's clock is moved on, since its timers run late on a busy machine."""
    expect(page.locator("#bench")).to_have_attribute("aria-busy", "false")
    page.clock.fast_forward(QUIET_MS)


def press(page, *keys):
    for key in keys:
        rest(page)
        page.keyboard.press(key)
        page.clock.fast_forward(KEY_GAP_MS)
    expect(page.locator("#bench")).to_have_attribute("aria-busy", "false")


@contextmanager
def stopped_clock(page):
    """So that the gaps between keys are the test's own, however busy the machine is."""
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 120)
    yield
    page.clock.resume()


def type_keys(page, keys, gap_ms):
    for key in keys:
        page.keyboard.press(key)
        page.clock.fast_forward(gap_ms)


def hold(page, key):
    for _ in range(4):
        page.keyboard.down(key)
        page.clock.fast_forward(KEY_GAP_MS)
    page.keyboard.up(key)


def listen(page):
    expect(page.locator("#screen")).to_have_attribute("data-recording", re.compile("."))
    if page.locator("#play").get_attribute("aria-pressed") == "false":
        press(page, "Space")
    expect(page.locator("#findings")).to_have_attribute("aria-disabled", "false")
    rest(page)


def hears(page, upload):
    expect(page.locator("#screen")).to_have_attribute("data-recording", upload["id"])


def case_detail(page, url):
    return page.request.get(f"/api/v1/review/cases/{url.split('/')[-2]}/").json()


@pytest.fixture
def murmur(shared):
    return shared / "formats" / "same-sound" / "murmur" / "reference.wav"


def test_by_keyboard_alone_a_real_murmur_gets_its_clinicians_answer(
    murmur, page, page_of, console_errors
):
    page.goto("/upload/")
    page.get_by_label("Heart recordings").set_input_files(murmur)
    page.locator(f"input[name=device][value={JOURNEY_DEVICE}]").check()
    page.get_by_role("button", name="Get the result").press("Enter")
    expect(page.locator("[data-outcome]").first).to_have_attribute("data-outcome", "flagged")
    expect(page.get_by_role("heading", name="A clinician will listen to this")).to_be_visible()

    bench = page_of("clinician")
    bench.goto(f"/review/?device={JOURNEY_DEVICE}")
    expect(bench.get_by_role("link", name="Start reviewing")).to_be_focused()
    bench.keyboard.press("Enter")
    expect(bench.locator(".verdict")).to_contain_text("Murmur")
    expect(bench.locator("#clock")).to_contain_text(" s")
    listen(bench)
    press(bench, "n", "Enter")
    expect(bench.get_by_role("alertdialog")).to_contain_text("the model heard “Murmur”")
    assert "409" in console_errors.pop()
    press(bench, "Enter", "Space")
    assert_accessible(bench)
    tab_to(bench, bench.get_by_role("button", name="Overrule and send"))
    press(bench, "Enter")
    expect(bench.get_by_role("heading", name="Nothing more for you")).to_be_visible()
    press(bench, "u")
    expect(bench.locator("#status")).to_contain_text("undone")
    case_url = bench.url
    press(bench, "d", "h", "Tab", "3", "Tab", "m", "Escape", "t")
    bench.keyboard.type("Nothing urgent, but book a scan.")
    assert_accessible(bench)
    press(bench, "Control+Enter")
    expect(bench.locator("#status")).to_contain_text("saved: Murmur")

    slip, label = case_detail(bench, case_url)["recordings"][0]["labels"]
    assert (slip["finding"], slip["is_withdrawn"]) == ("normal", True)
    details = [label[name] for name in ("finding", "timing", "grade", "cause")]
    assert details == ["murmur", "holosystolic", 3, "mitral_regurgitation"]
    page.reload()
    answer = page.locator("[data-clinician-answer]")
    expect(answer).to_contain_text("The clinician heard a murmur")
    expect(answer).to_contain_text("Nothing urgent, but book a scan.")
    assert_accessible(page)


def test_the_workbench_plays_remembers_preloads_and_corrects(murmur, live_site, page_of):
    first, second = (live_site.settled(live_site.upload(murmur, device=TOOLS_DEVICE)) for _ in "12")
    bench = page_of("second clinician")
    with bench.expect_response(f"**/{second['id']}/audio/"):
        bench.goto(f"/review/next/?device={TOOLS_DEVICE}")
    hears(bench, first)

    press(bench, "+", "r", "w", "f", "]")
    bench.reload()
    hears(bench, first)
    chosen = [each.input_value() for each in bench.locator(".viewer select").all()]
    assert chosen == ["bell", "0.75", "6", "2", "1000"]
    press(bench, "l")
    expect(bench.locator("#play")).to_have_attribute("aria-pressed", "true")
    press(bench, "p")
    expect(bench.get_by_role("img", name="Power spectrum")).to_be_visible()
    assert_accessible(bench)
    press(bench, "Escape", "?")
    assert_accessible(bench)
    press(bench, "Escape")

    start_s = bench.evaluate(
        "async () => (await import('/static/js/review/sound/viewer.js')).viewer.startS"
    )
    mark = next(each for each in first["result"]["sounds"] if each["start_s"] > start_s + 0.3)
    box = bench.locator("#waveform").bounding_box()
    x = box["x"] + ((mark["start_s"] + mark["end_s"]) / 2 - start_s) / 2 * box["width"]
    bench.mouse.move(x, box["y"] + 60)
    bench.mouse.down()
    bench.mouse.move(x + 0.05 / 2 * box["width"], box["y"] + 60, steps=3)
    bench.mouse.up()
    press(bench, "k", ".")
    listen(bench)
    press(bench, "Shift+M", "i", "Enter")
    hears(bench, second)
    press(bench, "b")
    hears(bench, first)
    expect(bench.locator("#labels")).to_contain_text("Confirmed: Murmur")
    expect(bench.locator("#labels")).to_contain_text("Murmur + Irregular rhythm")
    expect(bench.locator("#intervals")).to_be_visible()
    kept = case_detail(bench, bench.url)["recordings"][0]["labels"][0]["sounds"]
    (moved,) = (each for each in kept if each not in first["result"]["sounds"])
    assert moved["start_s"] == pytest.approx(mark["start_s"] + 0.06, abs=0.005)


def test_filters_pass_their_band_and_slow_playback_keeps_pitch_and_timing(page):
    page.goto("/accounts/login/")
    found = page.evaluate("""async () => {
      const { bandPass, slowed } = await import("/static/js/player/filters.js");
      const { spectrumOf, BINS, BIN_HZ, FRAME_S } = await import("/static/js/player/spectrum.js");
      const sound = (at) => Float32Array.from({ length: 16000 }, (_, i) => at(i / 8000));
      const tone = (hz, t) => 0.2 * Math.sin(2 * Math.PI * hz * t);
      const loudest = (samples) => {
        const { frames, levels, compute } = spectrumOf(samples);
        for (let frame = 0; frame < frames; frame++) compute(frame);
        const most = levels.reduce((a, b) => Math.max(a, b));
        const at = (levels.indexOf(most) + levels.lastIndexOf(most)) / 2;
        return [(levels.indexOf(most) % BINS) * BIN_HZ, Math.floor(at / BINS) * FRAME_S];
      };
      const both = sound((t) => tone(50, t) + tone(350, t));
      const thud = sound((t) => tone(120, t) * Math.exp(-(((t - 0.8) / 0.04) ** 2)));
      return [bandPass(both, 20, 200), bandPass(both, 100, 800), slowed(thud, 0.5)].map(loudest);
    }""")
    assert [hz for hz, _ in found] == pytest.approx([50, 350, 120], abs=12)
    assert found[2][1] == pytest.approx(1.6, abs=0.06)


def test_several_sites_take_a_key_each_and_a_blind_case_is_revealed_after(page_of):
    bench = page_of("clinician")
    bench.goto("/review/next/?kind=unusable")
    listen(bench)
    press(bench, "c", "u", "a")
    expect(bench.locator(".site .badge")).to_have_text(["Artifact"])
    for _ in range(2):
        listen(bench)
        press(bench, "a")
    press(bench, "Enter")
    expect(bench.locator("#status")).to_contain_text("Artifact, Artifact, Artifact. Record again")
    bench.goto("/review/next/?kind=blind")
    expect(bench.locator("#model-hidden")).to_be_visible()
    expect(bench.locator("#model")).to_be_empty()
    bench.set_viewport_size(PHONE)
    wait_for(lambda: bench.evaluate("document.documentElement.scrollWidth") == PHONE["width"])
    bench.set_viewport_size(UPRIGHT_TABLET)
    wait_for(lambda: bench.evaluate("innerWidth") == UPRIGHT_TABLET["width"])
    assert not bench.evaluate("""[...document.querySelectorAll("#details label, .finding")]
      .some((each) => each.scrollWidth > each.clientWidth)""")
    listen(bench)
    press(bench, "n", "Enter")
    expect(bench.locator("#status")).to_contain_text("The model said: Normal")


def test_m_then_need_echo_settles_no_other_case(page_of):
    bench = page_of("clinician")
    bench.add_init_script(NO_AUTOPLAY)
    answers = []
    bench.on("request", lambda r: r.url.endswith("/answer/") and answers.append(r.post_data_json))
    changes = []
    bench.on("request", lambda r: r.url.endswith(("/skip/", "/undo/")) and changes.append(r.url))
    urgent = bench.request.get("/api/v1/review/cases/?urgency=urgent&age_group=infant").json()
    bench.goto(f"/review/cases/{urgent['results'][0]['id']}/?urgency=urgent")
    expect(bench.locator("#case-alerts")).to_contain_text("Why it is urgent: A baby")

    def slip():
        with stopped_clock(bench):
            type_keys(bench, [*"need echo, see us", "Enter"], FAST_TYPIST_MS)
        rest(bench)

    # Nothing has played yet.
    press(bench, "m", "Enter")
    slip()
    expect(bench.locator(".site .badge")).to_have_count(0)
    assert not answers

    # The control: once it has played, the same keys give this case its finding and its message.
    listen(bench)
    press(bench, "m")
    bench.keyboard.type("need echo")
    press(bench, "Enter")
    expect(bench.locator("#status")).to_contain_text("saved: Murmur")
    slip()
    listen(bench)
    slip()
    assert [(a["labels"][0]["findings"], a["message"]) for a in answers] == [
        (["murmur"], "need echo")
    ]
    expect(bench.locator(".site .badge")).to_have_count(0)
    expect(bench.get_by_label("Message for the person")).to_have_value("")
    assert not changes

    press(bench, "q")
    bench.keyboard.type("Is this diastolic?")
    bench.get_by_role("button", name="Ask", exact=True).click()
    expect(bench.locator("#status")).to_contain_text("waiting for a colleague")


def test_a_held_key_a_slow_typist_and_a_slow_network_change_nothing_unasked(page_of):
    bench = page_of("clinician")
    badges, message = bench.locator(".site .badge"), bench.get_by_label("Message for the person")
    listed = bench.request.get("/api/v1/review/cases/?kind=flagged&device=phone").json()["results"]
    pages = [f"/review/cases/{each['id']}/" for each in listed]
    by_sites = {len(case_detail(bench, url)["recordings"]): url for url in pages}
    bench.goto(by_sites[2])
    listen(bench)
    hold(bench, "d")
    expect(bench.get_by_label("Murmur timing")).to_be_focused()
    expect(bench.get_by_label("Murmur timing")).to_have_value("")
    press(bench, "Escape")

    # S would skip the case, and U undo the murmur.
    with stopped_clock(bench):
        type_keys(bench, "msee us", SLOW_TYPIST_MS)
    expect(bench.locator("#status")).to_contain_text("looked like typing")
    expect(badges).to_have_text(["Murmur"])
    assert bench.url.endswith(by_sites[2])

    listen(bench)
    hold(bench, "n")
    expect(badges).to_have_text(["Murmur", "Normal"])
    expect(message).to_be_focused()
    expect(message).to_have_value("")

    delayed = []
    bench.route("**/answer/", lambda route: delayed.append(route))
    bench.keyboard.press("Enter")
    expect(bench.locator("#status")).to_have_text("Sending…")
    with stopped_clock(bench):
        type_keys(bench, ["Enter", *"take "], FAST_TYPIST_MS)
        bench.clock.fast_forward(QUIET_MS)
        type_keys(bench, "take ", FAST_TYPIST_MS)
        expect(message).to_have_value("")
        message.click()
        wait_for(lambda: bench.evaluate("1") and delayed)[0].continue_()
        expect(badges).to_have_count(0)
        type_keys(bench, "care", FAST_TYPIST_MS)
    expect(message).to_have_value("")
    assert len(delayed) == 1


def test_the_demo_is_apart_and_marked_and_its_pages_are_accessible(live_site, page_of):
    assert [path.name for path in live_site.data_dir.iterdir()] == ["demo"]
    pages = {role: page_of(role) for role in ROLES}
    clinician = pages["clinician"]
    clinician.goto("/review/?device=phone")
    expect(clinician.get_by_text("Demo account")).to_be_visible()
    rows = clinician.locator("tbody tr").all_inner_texts()
    assert rows and all("simulated" in row for row in rows)
    clinician.goto("/review/patients/")
    patient = clinician.get_by_role("link", name="DEMO-1").get_attribute("href")
    for role, urls in {
        "clinician": [
            "/review/",
            "/review/answers/",
            "/review/patients/",
            patient,
            f"{patient}new/",
        ],
        "curator": ["/review/agreement/", "/review/known-answers/"],
        "administrator": ["/admin/accounts/user/invite/", "/admin/", "/admin/accounts/auditevent/"],
    }.items():
        for url in urls:
            pages[role].goto(url)
            assert_accessible(pages[role])
