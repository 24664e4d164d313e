"""Invitations, two-factor sign-in, the audit log and the admin."""

import re
import time

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.apps import apps
from django.contrib import admin
from django.test import Client
from django.urls import reverse

from screening.accounts.models import AuditEvent, User
from screening.api.tokens.issuing import issue_token
from screening.recordings.models import Recording
from tests.screening.review import case_rows

PASSWORD = "a long walk home"


def invite(client, email, *roles):
    return client.post(reverse("admin:accounts_user_invite"), {"email": email, "roles": roles})


def link_in(message):
    return re.search(r"/accounts/link/\S+", message.body)[0]


def test_an_invitation_gives_its_role_once_and_is_logged(administrator, client_for, mailoutbox):
    for role in ("curator", "clinician"):
        invite(client_for(administrator), "New@example.org", role)
    replaced, link = map(link_in, mailoutbox)
    assert Client().post(replaced, {"password": PASSWORD}).status_code == 410
    assert Client().post(link, {"password": PASSWORD}).url == "/review/"
    assert Client().post(link, {"password": PASSWORD}).status_code == 410
    assert User.objects.get(email="new@example.org").roles == {"clinician"}
    change = AuditEvent.objects.get(action="roles.change")
    assert (change.actor, change.details["after"]) == (administrator, ["clinician"])


def test_nobody_gives_themselves_a_role(administrator, client_for, mailoutbox):
    client = client_for(administrator)
    assert "Another administrator" in invite(client, administrator.email, "clinician").text
    own_page = reverse("admin:accounts_user_change", args=[administrator.pk])
    client.post(own_page, {"is_clinician": "on"})
    signup = {"email": "x@example.org", "password1": PASSWORD, "is_clinician": "on"}
    Client().post(reverse("account_signup"), signup)
    assert [user.roles for user in User.objects.order_by("pk")] == [{"administrator"}, set()]


def test_role_changes_in_the_admin_can_be_found_in_the_log(administrator, clinician, client_for):
    client = client_for(administrator)
    client.post(reverse("admin:accounts_user_change", args=[clinician.pk]), {"is_curator": "on"})
    clinician.refresh_from_db()
    assert (clinician.roles, clinician.is_active) == ({"curator"}, False)

    def found(**query):
        page = client.get(reverse("admin:accounts_auditevent_changelist"), query)
        return [event.action for event in page.context["cl"].result_list]

    assert found(q=administrator.email) == ["account.suspend", "roles.change"]
    assert found(q="roles") == found(kind="roles") == ["roles.change"]
    assert found(q="nobody@example.org") == []
    event = AuditEvent.objects.first()
    for action in ("change", "delete"):
        url = reverse(f"admin:accounts_auditevent_{action}", args=[event.pk])
        assert client.post(url, {"post": "yes"}).status_code == 403


def test_a_site_can_require_two_factor_of_staff_alone(settings, clinician, owner, client_for):
    clinician.set_password(PASSWORD)
    clinician.save()
    bearer = {"Authorization": f"Bearer {issue_token(user=clinician, name='app')[1]}"}
    settings.REQUIRE_TWO_FACTOR = True
    client, login = Client(), {"login": clinician.email, "password": PASSWORD}
    client.post(reverse("account_login"), login)
    assert client_for(owner).get("/").status_code == 200
    assert client.get("/review/").url == reverse("mfa_activate_totp")
    for asker, headers in ((client, {}), (Client(), bearer)):
        refused = asker.get("/api/v1/review/cases/", headers=headers)
        assert (refused.status_code, refused.json()["code"]) == (403, "two_factor_required")

    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    settings.MFA_TOTP_TOLERANCE = 1
    code = format_hotp_value(hotp_value(secret, int(time.time()) // 30))
    client.post(reverse("mfa_activate_totp"), {"code": code})
    assert client.get("/review/").status_code == 200
    assert Client().post(reverse("account_login"), login).url == reverse("mfa_authenticate")


def test_an_administrator_can_remove_a_lost_second_factor(administrator, clinician, client_for):
    Authenticator.objects.create(user=clinician, type="totp", data={})
    chosen = {"action": "remove_second_factor", "_selected_action": clinician.pk}
    client_for(administrator).post(reverse("admin:accounts_user_changelist"), chosen)
    assert not Authenticator.objects.exists()
    assert AuditEvent.objects.get().action == "two_factor.remove"


def test_erasing_in_the_admin_asks_first(administrator, client_for, make_recording):
    client, url = client_for(administrator), reverse("admin:recordings_recording_changelist")
    chosen = {"action": "erase", "_selected_action": make_recording(analysed=False).pk}
    assert "Erase 1 recording?" in client.post(url, chosen | {"index": 0}).text
    assert Recording.objects.exists()
    client.post(url, chosen | {"confirmed": ""})
    assert not Recording.objects.exists()


@pytest.mark.django_db
def test_every_model_has_an_admin_that_lists_searches_and_opens(
    flagged, clinician, administrator, client_for
):
    case_rows.read(flagged, clinician, "murmur")
    clinician.delete()
    client = client_for(administrator)
    for model in apps.get_models():
        if not model.__module__.startswith("screening."):
            continue
        # Only a programme's own team sees its patients, and a waiting mail holds a sign-in link.
        private = model._meta.app_label == "programmes" or model.__name__ == "WaitingMail"
        assert admin.site.is_registered(model) != private, model
        if private:
            continue
        prefix = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        assert client.get(reverse(f"{prefix}_changelist"), {"q": "a"}).status_code == 200
        listed = client.get(reverse(f"{prefix}_changelist")).context["cl"].result_list
        assert len(listed) == model.objects.count(), model
        for row in listed:
            assert client.get(reverse(f"{prefix}_change", args=[row.pk])).status_code == 200
