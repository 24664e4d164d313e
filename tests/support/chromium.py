"""Starting the Chromium on PATH, and checking a page with axe."""

import shutil

import pytest

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 900}
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
AXE_RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
FINISH_TRANSITIONS = """() => document.getAnimations()
    .filter((animation) => animation instanceof CSSTransition)
    .forEach((transition) => transition.finish())"""
COLOUR_FAULTS = """async () => {
    const runOnly = ["color-contrast", "link-in-text-block"];
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"] });
    return violations.flatMap(({ nodes }) => nodes.map((node) => node.html + node.failureSummary));
}"""


def launch_chromium(playwright, *arguments):
    """Further `arguments` can, for one, feed a fake microphone."""
    path = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    if path is None:
        pytest.skip("needs chromium on PATH")
    flags = ["--disable-gpu", "--disable-quic", *arguments]
    return playwright.chromium.launch(executable_path=path, args=flags)


def assert_accessible(page):
    """By every rule in the light scheme, and by those on colour in the dark one."""
    from axe_playwright_python.sync_playwright import Axe

    page.wait_for_load_state()
    results = Axe().run(page, options={"runOnly": AXE_RULES, "resultTypes": ["violations"]})
    assert results.violations_count == 0, results.generate_report()
    _switch_scheme(page, "dark")
    faults = page.evaluate(COLOUR_FAULTS)
    _switch_scheme(page, "light")
    page.emulate_media(reduced_motion="null")
    assert faults == [], (page.url, faults)


def _switch_scheme(page, scheme):
    """Nothing may be caught halfway between its two colours."""
    page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    page.evaluate(FINISH_TRANSITIONS)
