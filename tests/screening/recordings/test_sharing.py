import io
import re
import uuid

import av
import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from processing.audio import decode
from screening.recordings.models import ShareLink
from screening.recordings.results.sharing import share_check
from screening.recordings.urls import check_pages

PLACE = "+48.8577+002.2950/"


def share(client, heart_check):
    page = client.post(f"{heart_check.get_absolute_url()}share/", {"days": 7}, follow=True)
    return page.context["links"][0][1]


def addresses_behind(url):
    page = Client().get(url).text
    return [url, f"{url}report.pdf", re.search(r'data-audio-url="([^"]+)"', page)[1]]


@pytest.fixture
def tagged_memo(heart_wav, tmp_path):
    path = tmp_path / "Ann at home.m4a"
    with av.open(path, "w", options={"movflags": "use_metadata_tags"}) as memo:
        memo.metadata.update(location=PLACE, title="Ann")
        stream = memo.add_stream("alac", 8000, layout="mono")
        frame = av.AudioFrame.from_ndarray(decode(heart_wav(), 8000).samples[None], "flt", "mono")
        frame.rate = 8000
        memo.mux([*stream.encode(frame), *stream.encode(None)])
    assert PLACE.encode() in path.read_bytes()
    return path


def test_nothing_behind_a_link_holds_a_name_or_a_place(client, send, tagged_memo):
    heart_check = send(tagged_memo, who="other", name="Ann", note="Ann felt fine")
    copies = [Client().get(url) for url in addresses_behind(share(client, heart_check))]
    assert [copy.status_code for copy in copies] == [200] * 3
    page, _, audio = (copy.content for copy in copies)
    assert b'data-outcome="clear"' in page
    assert b"Ann" not in page
    assert b"delete" not in page
    for content in (page, audio, heart_check.recordings.get().decoded.read()):
        assert PLACE.encode() not in content
    assert av.open(io.BytesIO(audio)).metadata == {}


@pytest.mark.parametrize("ending", ["revoked", "expired", "deleted"])
def test_a_link_stops_working(client, send, ending):
    heart_check = send()
    urls = addresses_behind(share(client, heart_check))
    if ending == "revoked":
        client.post(reverse("recordings:revoke", args=[heart_check.pk, ShareLink.objects.get().pk]))
    elif ending == "expired":
        ShareLink.objects.update(expires_at=timezone.now())
    else:
        client.post(f"{heart_check.get_absolute_url()}delete/")
    assert [Client().get(url).status_code for url in urls] == [404] * 3


def test_a_link_plays_only_its_own_check(client, send):
    url, other = share(client, send()), send().recordings.get()
    assert Client().get(f"{url}audio/{other.pk}/").status_code == 404


def test_shared_audio_answers_a_range(client, send):
    audio_url = addresses_behind(share(client, send()))[2]
    part = Client().get(audio_url, headers={"Range": "bytes=0-3"})
    assert (part.status_code, part.content) == (206, b"RIFF")


@pytest.mark.parametrize("who", [None, "outsider", "clinician", "curator", "administrator"])
def test_every_page_of_a_check_is_closed_to_all_but_its_holder(request, send, client_for, who):
    heart_check = send()
    recording_id = heart_check.recordings.get().pk
    values = {"link_id": share_check(heart_check=heart_check).pk, "purpose": "training"}
    urls = [reverse(f"recordings:{name}", args=[recording_id]) for name in ("result", "delete")]
    for page in check_pages:
        arguments = {name: values[name] for name in page.pattern.converters}
        urls.append(
            reverse(f"recordings:{page.name}", kwargs={"check_id": heart_check.pk, **arguments})
        )
    stranger = client_for(request.getfixturevalue(who)) if who else Client()
    for url in urls:
        statuses = {stranger.get(url).status_code, stranger.post(url).status_code}
        assert (url, statuses - {405}) == (url, {404})
    assert stranger.get(f"/shared/{uuid.uuid4().hex}/").status_code == 404
    assert stranger.get("/checks/").context["rows"] == []
