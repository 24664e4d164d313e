"""Checks that a higher app closes to a clinician."""

import pytest
from django.db.models import Q
from django.urls import reverse

from screening.review import hooks


@pytest.mark.parametrize("is_closed", [True, False])
def test_a_closed_check_is_not_offered_listed_counted_opened_or_heard(
    is_closed, monkeypatch, client_for, clinician, make_recording, heart_wav
):
    recording = make_recording(heart_wav(murmur="holosystolic"))
    case = recording.heart_check.cases.get()
    closed = Q(pk=case.heart_check_id) if is_closed else Q()
    monkeypatch.setattr(hooks.closed_checks, "handlers", [lambda user: closed])
    client = client_for(clinician)
    urls = [reverse(name, args=[case.pk]) for name in ("review:case", "api:review:case")]
    urls += [reverse(name, args=[recording.pk]) for name in ("api:review:audio", "api:recording")]
    urls += [reverse("api:review:plot", args=[recording.pk, "power-spectrum"])]
    assert {client.get(url).status_code for url in urls} == {404 if is_closed else 200}
    for name in ("review:home", "api:review:cases"):
        assert (case.code in client.get(reverse(name)).text) != is_closed
    assert client.get(reverse("api:review:counts")).json()["waiting"] == (0 if is_closed else 1)
    assert client.post(reverse("api:review:next")).status_code == (204 if is_closed else 200)
