"""What holds for every route: lists, errors and limits."""

import base64
from datetime import timedelta, timezone

import pytest
from playwright.sync_api import expect

from tests.support.chromium import DESKTOP, assert_accessible

RECORDINGS = "/api/v1/recordings/"


def test_a_list_pages_through_ones_own_rows_and_filters_them(
    client_for, owner, outsider, make_recording
):
    own = [make_recording(owner=owner, site=site, analysed=False) for site in ("AV", "MV", "AV")]
    make_recording(owner=outsider, analysed=False)
    client = client_for(owner)

    def ids(url, **query):
        page = client.get(url, query or None).json()
        return [row["id"] for row in page["results"]] + (ids(page["next"]) if page["next"] else [])

    first, second, third = (str(recording.pk) for recording in own)
    assert len(client.get(RECORDINGS, {"limit": 2}).json()["results"]) == 2
    assert ids(RECORDINGS, limit=2) == [third, second, first]
    assert ids(RECORDINGS, site="AV", limit=1) == [third, first]
    assert ids(RECORDINGS, since=own[1].created_at.isoformat()) == [third, second]
    far_east = own[1].created_at.astimezone(timezone(timedelta(hours=22)))
    assert ids(RECORDINGS, since=far_east.isoformat()) == [third, second]
    assert client.get(RECORDINGS, {"since": "0001-01-01T00:00:00+10:00"}).status_code == 400


@pytest.mark.parametrize(
    ("method", "url", "status", "code"),
    [
        ("GET", "/api/v1/nowhere/", 404, "not_found"),
        ("GET", f"{RECORDINGS}not-an-id/", 404, "not_found"),
        ("GET", f"{RECORDINGS}?cursor={base64.b64encode(b'p=noon').decode()}", 404, "not_found"),
        ("GET", f"{RECORDINGS}?site=knee", 400, "invalid"),
        ("GET", f"{RECORDINGS}?{'a&' * 2000}", 400, "bad_request"),
        ("PUT", RECORDINGS, 405, "method_not_allowed"),
        ("POST", "/api/v1/tokens/", 400, "parse_error"),
        ("POST", RECORDINGS, 415, "unsupported_media_type"),
    ],
    ids=range(8),
)
def test_every_error_has_one_shape(client_for, owner, method, url, status, code):
    answer = client_for(owner).generic(method, url, "{", "application/json")
    assert (answer.status_code, answer.json()["code"]) == (status, code)
    assert answer.json()["detail"]
    assert set(answer.json()) <= {"code", "detail", "fields"}
    assert "no-store" in answer["Cache-Control"]


def test_each_account_has_its_own_limit(client_for, owner, outsider, settings):
    settings.API_RATE = "2/minute"
    answers = [client_for(user).get(RECORDINGS) for user in (owner, owner, owner, outsider)]
    assert [answer.status_code for answer in answers] == [200, 200, 429, 200]
    assert 0 < int(answers[2]["Retry-After"]) <= 60


def test_the_reference_makes_a_real_call_and_loads_nothing_from_elsewhere(live_site, open_page):
    page, addresses = open_page(viewport=DESKTOP), []
    page.on("request", lambda request: addresses.append(request.url))
    page.goto(live_site.sign_in_link())
    page.get_by_role("main").get_by_role("button").click()
    page.goto("/accounts/tokens/")
    assert_accessible(page)
    page.goto("/api/v1/")
    page.get_by_text("Make a token", exact=True).click()
    assert_accessible(page)
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("lubdub_")
    assert all(url.startswith((live_site.url, "data:")) for url in addresses)
