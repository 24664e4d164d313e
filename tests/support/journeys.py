"""Steps that browser journeys share."""

import json
import zipfile

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()


def heading(page, text):
    expect(page.get_by_role("heading", name=text)).to_be_visible(timeout=60_000)


def own_recordings(page):
    page.goto("/checks/")
    with page.expect_download() as download:
        press(page, "Download all my data")
    archive = zipfile.ZipFile(download.value.path())
    ((check,),) = [person["checks"] for person in json.loads(archive.read("data.json"))["people"]]
    return [(row, archive.read(row["audio"])) for row in check["recordings"]]
