"""allauth's mail, through the outbox. Its pages say that a mail was sent only if it was."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import context
from django.contrib import messages
from django.contrib.sites.shortcuts import get_current_site
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from screening.accounts.mail.outbox import send_or_keep, waiting_for

# The templates `verification_sent` and `password_reset_done` read this.
SESSION_KEY = "mail_is_waiting"
SENT_MESSAGE = "account/messages/email_confirmation_sent.txt"


class AccountAdapter(DefaultAccountAdapter):
    def send_mail(self, template_prefix: str, email: str, details: dict[str, Any]) -> None:
        request = context.request
        common = {"request": request, "email": email, "current_site": get_current_site(request)}
        was_sent = send_or_keep(self.render_mail(template_prefix, email, common | details))
        _note(request, is_waiting=not was_sent)

    def respond_email_verification_sent(self, request: HttpRequest, user: Any) -> HttpResponse:
        """On a quick second try allauth sends nothing, and counts on its first mail."""
        address = user.email if user else request.POST.get("email", "")
        _note(request, is_waiting=waiting_for([address]).exists())
        return super().respond_email_verification_sent(request, user)

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: Any = None,
        *rest: Any,
        **more: Any,
    ) -> None:
        if message_template != SENT_MESSAGE or not request.session.get(SESSION_KEY):
            super().add_message(request, level, message_template, *rest, **more)
        elif request.user.is_authenticated:
            text = _("We could not send the email just now. We will keep trying for a day.")
            messages.warning(request, text)


def _note(request: HttpRequest, *, is_waiting: bool) -> None:
    if is_waiting:
        request.session[SESSION_KEY] = True
    else:
        request.session.pop(SESSION_KEY, None)
