"""`up --lan`, on loopback."""

import argparse
import re
from datetime import timedelta
from ipaddress import IPv4Address

import pytest
import requests
from playwright.sync_api import expect
from qrcode import QRCode

from screening.launch import certificate, lan
from screening.launch.plan import LaunchError, Plan
from tests.support.chromium import PHONE

LOOPBACK = IPv4Address("127.0.0.1")
HALVES = {"\xa0": (False, False), "▀": (True, False), "▄": (False, True), "█": (True, True)}


def printed_modules(output):
    lines = re.findall(r"^  ([\xa0▀▄█]+)$", output, re.MULTILINE)
    return [[HALVES[cell][half] for cell in line] for line in lines for half in (0, 1)]


def test_it_serves_https_that_allows_the_microphone_and_prints_its_code(
    start_site, browser, heart_wav
):
    site = start_site("--lan", "127.0.0.1", LUBDUB_WEB_PROCESSES="1", LUBDUB_WORKER_PROCESSES="1")
    url, pem = f"https://127.0.0.1:{site.port}/", site.data_dir / "lan" / "127.0.0.1.pem"
    home = requests.get(url, verify=pem, timeout=30)
    assert home.ok
    assert "Strict-Transport-Security" not in home.headers
    assert pem.stat().st_mode & 0o077 == 0
    assert certificate.certificate_for(LOOPBACK, pem.parent).fingerprint in site.output
    code = QRCode(border=2)
    code.add_data(url)
    assert printed_modules(site.output)[:-1] == code.get_matrix()

    page = browser.new_page(ignore_https_errors=True, viewport=PHONE)
    page.goto(f"{url}upload/")
    assert page.evaluate("isSecureContext && !!navigator.mediaDevices")
    page.get_by_label("Heart recordings").set_input_files(heart_wav())
    page.get_by_role("button", name="Get the result").click()
    expect(page.locator("[data-outcome=clear]")).to_be_visible()


def test_the_certificate_is_kept_until_it_is_old_or_damaged(tmp_path, monkeypatch):
    def fingerprint():
        return certificate.certificate_for(LOOPBACK, tmp_path).fingerprint

    first = fingerprint()
    assert fingerprint() == first
    (tmp_path / "127.0.0.1.pem").write_text("damaged")
    second = fingerprint()
    monkeypatch.setattr(certificate, "RENEW_WITHIN", timedelta(days=400))
    assert len({first, second, fingerprint()}) == 3


def test_an_address_that_no_phone_could_open_is_refused():
    with pytest.raises(LaunchError, match="not an address of this computer"):
        lan.configure(argparse.Namespace(lan=IPv4Address("0.0.0.0")), Plan(port=8000))
