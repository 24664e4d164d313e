import re
from datetime import timedelta

import pytest
from allauth.account.signals import password_reset
from django.utils import timezone

from screening.accounts.models import AuditEvent, User
from screening.api.models import Token
from screening.api.tokens.issuing import issue_token

ACCOUNT = "/api/v1/account/"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def test_the_page_shows_a_key_once_stores_its_hash_and_revokes_it(client, client_for, owner):
    browser, page = client_for(owner), "/accounts/tokens/"
    made = browser.post(page, {"name": "<b>Ward 3</b>", "lifetime_days": 30})
    key = re.search(r"lubdub_[\w-]+", made.text)[0]
    assert "<b>" not in made.text
    assert key not in browser.get(page).text + str(Token.objects.values().get())
    assert client.get(ACCOUNT, headers=bearer(key)).json()["email"] == owner.email
    browser.post(f"{page}{Token.objects.get().pk}/revoke/")
    assert client.get(ACCOUNT, headers=bearer(key)).status_code == 401
    actions = AuditEvent.objects.order_by("pk").values_list("action", flat=True)
    assert list(actions) == ["token.issue", "token.revoke"]


@pytest.mark.parametrize(
    "end",
    [
        lambda user: Token.objects.update(expires_at=timezone.now() - timedelta(seconds=1)),
        lambda user: User.objects.update(is_active=False),
        lambda user: password_reset.send(User, request=None, user=user),
    ],
    ids=["expiry", "deactivation", "password reset"],
)
def test_a_token_ends_with(client, owner, end):
    headers = bearer(issue_token(user=owner, name="App")[1])
    assert client.get(ACCOUNT, headers=headers).status_code == 200
    end(owner)
    refused = client.get(ACCOUNT, headers=headers)
    assert (refused.status_code, refused.json()["code"]) == (401, "authentication_failed")


def test_only_a_session_makes_tokens_and_only_their_owner_revokes_them(
    client, client_for, owner, outsider
):
    made = client_for(owner).post("/api/v1/tokens/", {"name": "App"}).json()
    headers, url = bearer(made["key"]), f"/api/v1/tokens/{made['id']}/"
    assert client.post("/api/v1/tokens/", {"name": "More"}, headers=headers).status_code == 403
    assert "key" not in client.get("/api/v1/tokens/", headers=headers).json()["results"][0]
    assert client_for(outsider).delete(url).status_code == 404
    assert client.delete(url, headers=headers).status_code == 204
    assert client.get(ACCOUNT, headers=headers).status_code == 401


def test_a_token_opens_its_owners_recording_and_a_dead_one_is_a_stranger(
    client, owner, make_recording
):
    url = f"/api/v1/recordings/{make_recording(owner=owner, analysed=False).pk}/"
    key = issue_token(user=owner, name="App")[1]
    assert client.get(url, headers=bearer(key)).status_code == 200
    assert client.get(url, headers=bearer("lubdub_dead")).status_code == 404


def test_an_upload_with_a_dead_token_is_not_quietly_taken_as_anonymous(client, db, heart_wav):
    with heart_wav().open("rb") as audio:
        answer = client.post("/api/v1/recordings/", {"audio": audio}, headers=bearer("dead"))
    assert answer.status_code == 401
