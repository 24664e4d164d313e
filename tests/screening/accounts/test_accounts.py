from datetime import timedelta

import pytest
from django.test import Client

from screening.accounts import audit
from screening.accounts.links import first_administrator_link, issue_link
from screening.accounts.models import AuditEvent, Role, User

pytestmark = pytest.mark.django_db
ACCOUNT = {"email": "First@Example.org", "password": "a long enough phrase"}


def test_the_first_link_makes_one_administrator_and_is_then_spent(client):
    link = first_administrator_link()
    assert client.get(link).status_code == 200
    assert client.post(link, ACCOUNT | {"password": "123"}).context["form"].errors
    assert client.post(link, ACCOUNT).url == "/admin/"
    assert client.get("/admin/").status_code == 200
    assert Client().post(link, ACCOUNT).status_code == 410
    assert first_administrator_link() is None
    assert AuditEvent.objects.get(action="roles.change").details["after"] == ["administrator"]


def test_replaced_and_expired_links_do_not_work(client):
    replaced = first_administrator_link()
    first_administrator_link()
    for link in (replaced, issue_link(lifetime=timedelta(0))):
        assert client.post(link, ACCOUNT).status_code == 410


def test_an_invitation_holds_to_its_address_and_role(client, administrator):
    link = issue_link(email="new@example.org", roles=[Role.CLINICIAN], issued_by=administrator)
    client.post(link, ACCOUNT)
    assert User.objects.get(email="new@example.org").roles == {Role.CLINICIAN}


@pytest.mark.parametrize(
    ("who", "allowed"),
    [
        ("owner", []),
        ("clinician", ["/review/"]),
        ("curator", ["/curation/"]),
        ("administrator", ["/review/", "/curation/", "/admin/"]),
    ],
)
def test_staff_pages_need_their_role(request, client_for, who, allowed):
    client = client_for(request.getfixturevalue(who))
    pages = ["/review/", "/curation/", "/admin/"]
    assert [url for url in pages if client.get(url, follow=True).status_code == 200] == allowed


@pytest.mark.parametrize("url", ["/review/", "/curation/", "/admin/"])
def test_a_visitor_is_sent_to_sign_in(client, url):
    assert client.get(url, follow=True).request["PATH_INFO"] == "/accounts/login/"


def test_signing_in_ignores_the_case_of_the_address(client):
    User.objects.create_user(**ACCOUNT)
    client.post("/accounts/login/", {"login": "FIRST@example.org", "password": ACCOUNT["password"]})
    assert "_auth_user_id" in client.session


def test_repeated_wrong_passwords_lock_sign_in(client):
    User.objects.create_user(**ACCOUNT)
    for password in [*"12345", ACCOUNT["password"]]:
        client.post("/accounts/login/", {"login": ACCOUNT["email"], "password": password})
    assert "_auth_user_id" not in client.session


def test_the_audit_log_cannot_be_changed_and_outlives_its_actor(owner):
    event = audit.record(action="recording.listen", actor=owner)
    events = AuditEvent.objects.all()
    for change in (event.save, event.delete, events.delete, lambda: events.update(action="")):
        with pytest.raises(TypeError, match="appended"):
            change()
    owner.delete()
    assert events.get().action == "recording.listen"
