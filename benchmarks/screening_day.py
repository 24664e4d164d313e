"""A whole screening day with no signal, sent later: `python -m benchmarks.screening_day [PEOPLE]`.

It runs `up` with its default settings, and Chromium behind a proxy on loopback. Recording would
take hours, so simulated takes are put straight into the page's storage. The page then sends them
over a link that loses answers, and is reloaded halfway. It fails unless the site holds each take
once, byte for byte, under the right person and chest site.
"""

import argparse
import json
import random
import shutil
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from processing.simulation import simulate
from processing.vocabulary import MurmurTiming
from tests.support.chromium import BROWSER_NAMES, PHONE
from tests.support.live_site import LiveSite, wait_for
from tests.support.poor_signal import PoorSignal

LOST_SHARE, MURMUR_ONE_IN = 0.05, 20
TAKE_S, RATE_HZ = 20, 8000
SECONDS_A_PERSON = 10
SET_UP = """
import json
from screening.accounts.links import issue_link, User
from screening.programmes.teams import programmes
from tests.screening.programmes.rows import enrol
nurse = User.objects.create_user("nurse@b.invalid", is_screener=True)
programme = programmes.start_programme(actor=nurse, name="Benchmark (simulated)")
people = [enrol(programme, f"A-{n:03}", None, name=f"Pupil {n}").pk for n in range(%d)]
link = issue_link(user=nurse, next_path=f"/programmes/day/{programme.pk}/")
print(json.dumps([link, people], default=str))
"""
STORED = """
import json
from screening.programmes.models import ConsentRecord, Patient
from screening.recordings.models import Check, Recording
takes = Recording.objects.values_list("heart_check__person__patient", "site", "sha256")
print(json.dumps({
    "takes": list(takes),
    "checks": Check.objects.count(),
    "consents": ConsentRecord.objects.count(),
    "flagged": list(Patient.objects.filter(is_flagged=True).values_list("pk", flat=True)),
    "stages": list(Patient.objects.values_list("stage", flat=True)),
}, default=str))
"""
# The entries that the page makes for one person. A gain of its own makes each take unique.
SCREEN = """async ([patient, heart, rateHz]) => {
  const { addEntries } = await import("/static/js/programmes/day/storage.js");
  const { newId } = await import("/static/js/programmes/api.js");
  const { wavBytes } = await import("/static/js/recorder/wav.js");
  const { account, api } = document.querySelector(".day").dataset;
  const [check, now] = [newId(), new Date().toISOString()];
  const entry = (kind, fields) => ({ kind, key: newId(), patient, account, api, ...fields });
  const takes = ["AV", "PV", "TV", "MV"].map((site) => {
    const gain = 0.5 + Math.random() / 2;
    const wav = wavBytes(hearts[heart].map((sample) => sample * gain), rateHz);
    return entry("take", { check, site, wav, settings: { heardShare: 1 } });
  });
  await addEntries([
    entry("consent", { body: { id: newId(), to_screening: true, recorded_at: now } }),
    entry("check", { check, body: { device: null, screened_at: now, symptoms: [] } }),
    ...takes,
  ]);
  const hex = (digest) => [...new Uint8Array(digest)].map((x) => x.toString(16).padStart(2, "0"));
  return Promise.all(takes.map(async ({ site, wav }) =>
    [patient, site, hex(await crypto.subtle.digest("SHA-256", wav)).join("")]));
}"""
# From a tap on a row to the frame that shows the person.
TAP = """async () => {
  const started = performance.now();
  document.querySelector("[data-people] button").click();
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  const waited = performance.now() - started;
  document.querySelector("[data-do=list]").click();
  return waited;
}"""


def simulated_hearts():
    """A normal one, and one with a murmur."""
    sounds = [
        simulate(duration_s=TAKE_S, rate_hz=RATE_HZ, murmur=murmur).sound.samples
        for murmur in (None, MurmurTiming.HOLOSYSTOLIC)
    ]
    return json.dumps([(each / abs(each).max()).round(5).tolist() for each in sounds])


def waiting_takes(page):
    return int(page.locator("[data-waiting]").first.text_content())


def describe(taps_ms):
    return f"{statistics.median(taps_ms):.0f} ms (median), at most {max(taps_ms):.0f} ms"


def screen_offline(page, people):
    page.evaluate(f"window.hearts = {simulated_hearts()}.map((each) => Float32Array.from(each))")
    made = [
        take
        for number, patient in enumerate(people)
        for take in page.evaluate(SCREEN, [patient, int(number % MURMUR_ONE_IN == 0), RATE_HZ])
    ]
    page.reload()
    page.wait_for_function("() => document.querySelector('[data-done]').textContent > 0")
    opened_ms = page.evaluate("performance.now()")
    assert waiting_takes(page) == len(made)
    used = page.evaluate("navigator.storage.estimate()")["usage"]
    print(f"With {len(made)} takes waiting in {used / 1e6:.0f} MB, it opens in {opened_ms:.0f} ms.")
    print(f"A person opens in {describe([page.evaluate(TAP) for _ in range(20)])}.")
    return made


def send(page, signal, takes):
    chance, requests, lost = random.Random(0), Counter(), Counter()

    def loses_answer(method, path):
        kind = "takes" if path.endswith("/recordings/") else "others"
        is_lost = path.startswith("/api/") and chance.random() < LOST_SHARE
        requests[kind] += 1
        lost[kind] += is_lost
        return is_lost

    signal.loses_answer, signal.is_up = loses_answer, True
    page.evaluate("dispatchEvent(new Event('online'))")
    started, taps_ms, is_reloaded = time.monotonic(), [], False
    while not page.get_by_text("Everything is sent").is_visible():
        assert time.monotonic() - started < 60 + SECONDS_A_PERSON * takes / 4, "It is stranded."
        taps_ms.append(page.evaluate(TAP))
        if not is_reloaded and waiting_takes(page) <= takes / 2:
            page.reload()
            page.locator("[data-people] button").first.wait_for()
            is_reloaded = True
        page.wait_for_timeout(2000)
    print(
        f"Sent in {time.monotonic() - started:.0f} s, with {requests['takes']} uploads. "
        f"{lost.total()} answers were lost, {lost['takes']} of them to uploads.\n"
        f"Meanwhile a person opened in {describe(taps_ms)}."
    )


def check_stored(site, people, made):
    def settled():
        stored = json.loads(site.shell(STORED).splitlines()[-1])
        return "analysing" not in stored["stages"] and stored

    stored = wait_for(settled, 60 + SECONDS_A_PERSON * len(people))
    counts = {name: len(stored[name]) for name in ("takes", "flagged")}
    print("The site holds", counts | {name: stored[name] for name in ("checks", "consents")})
    print("States:", dict(Counter(stored["stages"])))
    assert sorted(stored["takes"]) == sorted(made), "A take is lost, doubled or misplaced."
    assert stored["checks"] == stored["consents"] == len(people)
    assert set(stored["flagged"]) == set(people[::MURMUR_ONE_IN])


def run(site, signal, page, size):
    link, people = json.loads(site.shell(SET_UP % size).splitlines()[-1])
    page.goto(signal.url + urlsplit(link).path)
    page.locator("main").get_by_role("button", name="Sign in").click()
    expect(page.get_by_text("works with no signal")).to_be_visible(timeout=60_000)
    page.locator("[data-people] button").first.wait_for()
    signal.is_up = False
    made = screen_offline(page, people)
    send(page, signal, len(made))
    check_stored(site, people, made)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", nargs="?", type=int, default=200)
    size = parser.parse_args().people
    chromium = next(filter(None, map(shutil.which, BROWSER_NAMES)))
    with (
        tempfile.TemporaryDirectory() as folder,
        LiveSite(Path(folder)) as site,
        PoorSignal(site.start().port) as signal,
        sync_playwright() as playwright,
        # A profile keeps its storage on disk, as a tablet does.
        playwright.chromium.launch_persistent_context(
            Path(folder) / "profile",
            executable_path=chromium,
            args=["--disable-gpu"],
            viewport=PHONE,
        ) as context,
    ):
        run(site, signal, context.new_page(), size)


if __name__ == "__main__":
    main()
