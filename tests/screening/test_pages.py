import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

pytestmark = pytest.mark.django_db


def test_the_plain_form_leads_to_a_page_that_only_this_browser_opens(client, heart_wav):
    url = client.post(
        "/upload/", {"audio": SimpleUploadedFile("a.wav", heart_wav().read_bytes())}
    ).url
    assert "Listening to the recording" in client.get(url).text
    assert Client().get(url).status_code == 404


def test_the_form_names_what_is_wrong_with_a_file(client):
    response = client.post("/upload/", {"audio": SimpleUploadedFile("a.wav", b"")})
    assert response.status_code == 400
    assert "This file is empty" in response.text


@pytest.mark.parametrize(
    ("example", "outcome"), [("normal", "clear"), ("murmur", "flagged"), ("noisy", "unusable")]
)
def test_each_example_gives_its_outcome_and_is_marked(client, work_off, example, outcome):
    url = client.post(f"/examples/{example}/").url
    work_off()
    page = client.get(url).text
    assert f'data-outcome="{outcome}"' in page
    assert "Simulated example" in page
    assert ("data-heart-rate" in page) == (outcome != "unusable")


def test_pages_forbid_inline_script_and_other_hosts(client):
    policy = client.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
