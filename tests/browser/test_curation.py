"""A curator's journey through the real web server, broker and workers."""

import shutil

from playwright.sync_api import expect

from processing.audio.encode import wav_bytes
from processing.simulation import simulate
from tests.support.chromium import DESKTOP, assert_accessible
from tests.support.journeys import SLOW_MS


def test_a_curator_imports_edits_and_exports_on_accessible_pages(live_site, open_page, tmp_path):
    for seed, name in enumerate(["normal/a.wav", "normal/b.wav"], start=900):
        (path := tmp_path / "ward" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(wav_bytes(simulate(duration_s=5, seed=seed).sound))
    (tmp_path / "ward/normal/broken.wav").write_bytes(b"no sound")
    archive = shutil.make_archive(str(tmp_path / "ward"), "zip", tmp_path / "ward")
    page = open_page(viewport=DESKTOP)
    page.set_default_timeout(SLOW_MS)
    page.goto(live_site.sign_in_link("curator"))
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("button").click()

    def open_tab(name):
        page.get_by_label("Curation").get_by_role("link", name=name).click()
        assert_accessible(page)

    def press(name):
        page.get_by_role("button", name=name).click()

    page.goto("/curation/")
    open_tab("Import and export")
    page.get_by_label("Zip file").set_input_files(archive)
    page.get_by_label("allows publication").check()
    press("Upload and preview")
    page.get_by_role("listitem").filter(has_text="normal/broken.wav").wait_for()
    assert_accessible(page)
    press("Import 2 recordings")
    page.get_by_role("link", name="See the imported recordings").click()

    page.get_by_role("checkbox", name="normal/a.wav").check()
    page.get_by_label("Action").select_option("exclude")
    press("Apply")
    expect(page.get_by_role("row", name="normal/a.wav")).to_contain_text("Excluded")
    assert_accessible(page)
    page.get_by_role("link", name="normal/a.wav").click()
    expect(page.get_by_role("cell", name="Exclude")).to_be_visible()
    assert_accessible(page)

    page.goto("/curation/transfer/")
    press("Make an export")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the zip").click()
    shutil.unpack_archive(download.value.path(), tmp_path / "out", "zip")
    [manifest] = (tmp_path / "out").glob("*/manifest.csv")
    assert manifest.read_text().count(",ward,") == 1

    for name in ("Overview", "Quality", "Methods", "Monitoring", "Models"):
        open_tab(name)
    page.get_by_role("region", name="Versions").get_by_role("link", name="starter").click()
    assert_accessible(page)
