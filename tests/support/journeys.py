"""Steps that browser journeys share."""

import json
import zipfile

from playwright.sync_api import expect

# For what follows a whole take, or a job, on a busy machine.
SLOW_MS = 120_000


def press(page, name):
    """A button can be on the screen before the script that answers it has loaded."""
    control = page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name))
    control.wait_for(timeout=SLOW_MS)
    page.wait_for_load_state()
    control.click()


def heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible(timeout=SLOW_MS)


def own_recordings(page):
    page.goto("/checks/")
    with page.expect_download() as download:
        press(page, "Download all my data")
    archive = zipfile.ZipFile(download.value.path())
    ((check,),) = [person["checks"] for person in json.loads(archive.read("data.json"))["people"]]
    return [(row, archive.read(row["audio"])) for row in check["recordings"]]
