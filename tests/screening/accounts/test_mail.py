"""Signing up and resetting a password while a real mail server answers 421."""

import re
from datetime import timedelta
from email import message_from_bytes

import pytest
from aiosmtpd.controller import Controller
from django.test import Client
from django.utils import timezone

from screening.accounts.models import WaitingMail
from screening.operations.tasks import send_waiting_mail
from screening.recordings.privacy.erasure import erase_account
from tests.support.live_site import free_port

pytestmark = pytest.mark.django_db
ACCOUNT = {"email": "New@example.org", "password1": "a long enough phrase"}
DELAYED = "We could not send the email just now"


class MailServer:
    def __init__(self):
        self.is_busy, self.bodies = True, []

    async def handle_DATA(self, server, session, envelope):
        if self.is_busy:
            return f"421 Try {envelope.rcpt_tos[0]} later"
        self.bodies.append(message_from_bytes(envelope.content).get_payload(decode=True).decode())
        return "250 OK"


@pytest.fixture
def server(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    controller = Controller(MailServer(), "127.0.0.1", settings.EMAIL_PORT, ready_timeout=30)
    controller.start()
    yield controller.handler
    controller.stop()


def retry_when_due():
    WaitingMail.objects.update(next_try_at=timezone.now())
    send_waiting_mail()


def page_after(path, fields, client=None):
    return (client or Client()).post(path, fields, follow=True).text


def test_a_sign_up_says_that_its_mail_waits_and_the_link_comes_later(server, client, caplog):
    login = {"login": ACCOUNT["email"], "password": ACCOUNT["password1"]}
    for page in (
        page_after("/accounts/signup/", ACCOUNT, client),
        page_after("/accounts/signup/", ACCOUNT),
        page_after("/accounts/login/", login),
    ):
        assert DELAYED in page
        assert not re.search("have sent|email sent", page)
    retry_when_due()
    server.is_busy = False
    send_waiting_mail()
    assert server.bodies == []
    retry_when_due()
    (body,) = server.bodies
    assert not WaitingMail.objects.exists()
    assert "We have sent you a link" in page_after("/accounts/login/", login, client)
    client.post(re.search(r"http\S+/confirm-email/\S+", body)[0])
    assert "_auth_user_id" in client.session
    ours = [each.getMessage() for each in caplog.records if each.name.startswith("screening")]
    assert "421" in ours[0]
    assert "example.org" not in "".join(ours)


def test_a_reset_tells_the_truth_and_not_whether_the_account_exists(server, client, owner):
    for address in (owner.email, owner.email, "nobody@example.org"):
        assert DELAYED in page_after("/accounts/password/reset/", {"email": address}, client)
    assert "reset/key" not in str(list(WaitingMail.objects.values()))
    server.is_busy = False
    retry_when_due()
    assert ["reset/key" in body for body in server.bodies].count(True) == 1
    assert "We have sent" in page_after("/accounts/password/reset/", {"email": owner.email}, client)


def test_waiting_mail_goes_with_its_account_or_after_a_day(server, owner, outsider):
    for user in (owner, outsider):
        page_after("/accounts/password/reset/", {"email": user.email})
    erase_account(user=owner)
    assert WaitingMail.objects.get().address == outsider.email
    WaitingMail.objects.update(created_at=timezone.now() - timedelta(hours=25))
    send_waiting_mail()
    assert not WaitingMail.objects.exists()
