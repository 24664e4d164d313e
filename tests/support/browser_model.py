"""Running the recorder's scripts on given sound in Chromium, with no site and no microphone."""

import base64
from pathlib import Path
from urllib.parse import urlsplit

from screening.recordings.analysis.browser_model import listener_json

SCRIPTS = Path(__file__).resolve().parents[2] / "static" / "js"
SET_UP = """async (description) => {
    for (const name of ["live/listener", "live/decimator", "live/feedback", "recorder/wav"]) {
        Object.assign(window, await import(`/${name}.js`));
    }
    window.listener = new Listener(JSON.parse(description));
    window.floats = (text) =>
        new Float32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}"""
PLAY = """async ([text, rateHz, until]) => {
    const [samples, decimator, states] = [floats(text), new Decimator(rateHz), []];
    const chunk = Math.round(rateHz / 25);
    let [low, at] = [new Float32Array(0), 0];
    const note = (state) => states.push([(at + chunk) / rateHz, state]);
    const feedback = new Feedback((window) => listener.hear(window), note);
    for (; at < samples.length && states.at(-1)?.[1] !== until; at += chunk) {
        low = joined([low, decimator.push(samples.subarray(at, at + chunk))]);
        await feedback.update(low);
    }
    return states;
}"""


def listening_page(browser):
    def serve(route):
        path = urlsplit(route.request.url).path.lstrip("/")
        if path:
            route.fulfill(path=SCRIPTS / path)
        else:
            route.fulfill(content_type="text/html", body="")

    page = browser.new_page()
    page.route("**/*", serve)
    page.goto("http://localhost/")
    page.evaluate(SET_UP, listener_json())
    return page


def packed(samples):
    return base64.b64encode(samples.astype("<f4").tobytes()).decode()


def feedback_states(page, samples, rate_hz, until=None):
    """Each verdict as `[seconds of sound so far, state]`."""
    return page.evaluate(PLAY, [packed(samples), rate_hz, until])
