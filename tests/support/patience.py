"""Scripts give up on a slow phone or signal after some seconds, and a busy machine is slower still.

No journey is about those limits, so each gets the real scripts with longer ones.
"""

import re
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[2]
LONGER_LIMITS = {
    "/static/js/app/worker.js": {"PATIENCE_MS": 90_000},
    "/static/js/programmes/day/cache.js": {"PATIENCE_MS": 90_000},
    "/static/js/recorder/capture.js": {"STALLED_MS": 90_000, "FINDING_S": 40},
    "/static/js/recorder/page.js": {"WORKER_PATIENCE_MS": 90_000},
}


def patient(path, content):
    for name, value in LONGER_LIMITS.get(path, {}).items():
        pattern, longer = rf"const {name} = \d+;", f"const {name} = {value};"
        content, found = re.subn(pattern.encode(), longer.encode(), content)
        assert found, f"{path} has no {name}."
    return content


def be_patient(page):
    """For a page with no service worker. `PoorSignal` does the same for one that has."""

    def lengthen(route):
        path = urlsplit(route.request.url).path
        script = patient(path, (ROOT / path.lstrip("/")).read_bytes())
        route.fulfill(body=script, content_type="text/javascript")

    for path in LONGER_LIMITS:
        page.route(f"**{path}", lengthen)
