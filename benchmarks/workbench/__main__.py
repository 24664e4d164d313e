"""Time whole reviews in Chromium: `python -m benchmarks.workbench`.

A script stands for a reader who listens as long as the page demands, and then answers at once from
the keyboard. The page's own clock runs from one case's sound being drawn to the next one's.
"""

import json
import statistics
import tempfile
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tests.support.chromium import DESKTOP, launch_chromium
from tests.support.live_site import LiveSite

REPEATS = 5
# The page's own waits: at each site, listening and then making sure that the key stands alone.
LISTEN_S, ALONE_S = 2, 0.4
# Each has the number of sites, and whether the reader overrules the model.
KINDS = [(1, False), (1, True), (4, False), (4, True)]
FILL = """
from screening.recordings.uploading.examples import add_simulated
from screening.recordings.uploading.uploads import new_check
from screening.review.choices import Reason
from screening.review.queue.cases import refer
from tests.support.live_site import wait_for
for sites in %s:
    heart_check = new_check()
    for site in ["MV", "AV", "PV", "TV"][:sites]:
        simulation = {"murmur": "holosystolic"}
        add_simulated(heart_check=heart_check, simulation=simulation, site=site)
    wait_for(lambda: not heart_check.recordings.filter(analysis=None).exists())
    refer(heart_check=heart_check, reason=Reason.CURATOR)
"""
NOTE_CASES = """window.shownAt = {};
new MutationObserver(() => {
  if (document.getElementById("screen")?.dataset.recording)
    shownAt[location.pathname] ??= performance.now() / 1000;
}).observe(document, { subtree: true, attributeFilter: ["data-recording"] });"""
# Playwright's own waits look too seldom.
UNTIL = """async (selector) => {
  for (const deadline = Date.now() + 30000; !document.querySelector(selector); ) {
    if (Date.now() > deadline)
      throw new Error(`No ${selector}: ${bench.innerText.slice(0, 400)}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}"""


def review(page: Page, sites: int, overrules: bool) -> None:
    for labelled in range(sites):
        if labelled:
            page.evaluate(UNTIL, f"#sites > :nth-child({labelled} of :has(.badge))")
        page.evaluate(UNTIL, "#bench[aria-busy=false] #findings[aria-disabled=false]")
        page.keyboard.press("n" if overrules else "m")
    with page.expect_response(lambda response: response.status == 201):
        page.keyboard.press("Enter")
        if overrules:
            page.evaluate(UNTIL, "#overrule[open]")
            for key in ("Tab", "Tab", "Enter"):
                page.keyboard.press(key)
    page.evaluate(UNTIL, "#findings[aria-disabled=true]")


def main() -> None:
    # The first case warms up, and the last is only there to be shown.
    plan = [KINDS[0], *KINDS * REPEATS, KINDS[0]]
    with (
        tempfile.TemporaryDirectory() as folder,
        LiveSite(Path(folder)).start() as site,
        sync_playwright() as playwright,
        launch_chromium(playwright) as chromium,
    ):
        site.shell(FILL % json.dumps([sites for sites, _ in plan]))
        page = chromium.new_page(base_url=site.url, viewport=DESKTOP)
        page.add_init_script(NOTE_CASES)
        page.goto(site.sign_in_link("clinician"))
        with page.expect_navigation():
            page.get_by_role("button", name="Sign in").click()
        page.goto("/review/")
        page.get_by_role("link", name="Start reviewing").click()
        page.wait_for_selector("#screen[data-recording]:not(.empty)")
        # A browser may play nothing until a key has been pressed on the page.
        if page.get_attribute("#play", "aria-pressed") == "false":
            page.keyboard.press("Space")
        for kind in plan[:-1]:
            review(page, *kind)
        page.evaluate(UNTIL, "#findings[aria-disabled=false]")
        shown_at = sorted(page.evaluate("shownAt").values())
    times_s = [after - before for before, after in pairwise(shown_at[1:])]
    timed = list(zip(plan[1:-1], times_s, strict=True))
    print("| Sites | Overrules | Median s | Slowest s | The page's own waits, s |")
    for sites, overrules in KINDS:
        own = [time_s for kind, time_s in timed if kind == (sites, overrules)]
        # Enter ends the last key's wait.
        waits_s = sites * LISTEN_S + (sites - 1) * ALONE_S
        figures = f"{statistics.median(own):.1f} | {max(own):.1f} | {waits_s:.1f}"
        print(f"| {sites} | {overrules} | {figures} |")


if __name__ == "__main__":
    main()
