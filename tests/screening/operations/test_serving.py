import gzip

import pytest
from django.conf import settings
from django.core.management import CommandError, call_command


def test_styles_are_compressed_and_still_revalidate(client):
    headers = {"Accept-Encoding": "gzip"}
    first = client.get("/static/css/base.css", headers=headers)
    original = settings.STATICFILES_DIRS[0] / "css" / "base.css"
    assert gzip.decompress(first.getvalue()) == original.read_bytes()
    again = client.get("/static/css/base.css", headers=headers | {"If-None-Match": first["ETag"]})
    assert again.status_code == 304


def test_audio_is_neither_compressed_nor_served_by_its_stored_name(
    client_for, owner, make_recording
):
    client, recording = client_for(owner), make_recording(owner=owner)
    url = f"/api/v1/recordings/{recording.pk}/audio/"
    assert client.get(url, headers={"Accept-Encoding": "gzip"}).content.startswith(b"RIFF")
    for folder in ("", "static/", "media/", "files/"):
        assert client.get(f"/{folder}{recording.original.name}").status_code == 404


def test_metrics_are_closed_until_a_token_is_set(client):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


def test_a_rate_that_cannot_be_read_is_named(settings):
    settings.API_RATE = "plenty"
    with pytest.raises(CommandError, match="LUBDUB_API_RATE"):
        call_command("check", "--tag", "operations")
