"""Sending a mail now, or keeping it for the scheduler to try again."""

import base64
import json
import logging
from collections.abc import Iterable
from datetime import timedelta

from cryptography.fernet import Fernet, InvalidToken
from django.core.mail import EmailMessage
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from screening.accounts.models import WaitingMail

logger = logging.getLogger(__name__)
# The pause after each failure is as long as the mail has waited, within these bounds.
SHORTEST_PAUSE, LONGEST_PAUSE = timedelta(minutes=1), timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=1)
BATCH = 200


def send_or_keep(message: EmailMessage) -> bool:
    """Whether the server took it. It is for one address, and only its plain text is kept."""
    (address,) = message.to
    subject = str(message.subject)
    was_sent = _send(message)
    waiting_for([address]).filter(subject=subject).delete()
    if not was_sent:
        sealed = _cipher().encrypt(json.dumps(str(message.body)).encode()).decode()
        WaitingMail.objects.create(
            address=address.lower(),
            subject=subject,
            sealed_body=sealed,
            next_try_at=timezone.now() + SHORTEST_PAUSE,
        )
    return was_sent


def waiting_for(addresses: Iterable[str]) -> QuerySet[WaitingMail]:
    return WaitingMail.objects.filter(address__in=[each.strip().lower() for each in addresses])


def send_waiting() -> None:
    now = timezone.now()
    if given_up := WaitingMail.objects.filter(created_at__lt=now - GIVE_UP_AFTER).delete()[0]:
        logger.error("Mails given up after a day of trying: %d", given_up)
    for mail in WaitingMail.objects.filter(next_try_at__lte=now).order_by("next_try_at")[:BATCH]:
        pause = min(max(now - mail.created_at, SHORTEST_PAUSE), LONGEST_PAUSE)
        # Claims it, so that two workers do not both send it.
        row = WaitingMail.objects.filter(pk=mail.pk, next_try_at=mail.next_try_at)
        if not row.update(next_try_at=timezone.now() + pause):
            continue
        try:
            body = json.loads(_cipher().decrypt(mail.sealed_body))
        except InvalidToken:
            # The site's secret has changed, so the mail's link would not work either.
            mail.delete()
            continue
        if _send(EmailMessage(mail.subject, body, to=[mail.address])):
            mail.delete()


def _send(message: EmailMessage) -> bool:
    try:
        message.send()
    except OSError as error:
        # The server's own words often quote the address.
        code = getattr(error, "smtp_code", "")
        logger.warning("The mail server did not take a mail: %s %s", type(error).__name__, code)
        return False
    return True


def _cipher() -> Fernet:
    """A mail can hold a sign-in link, which a reader of the database must not get."""
    key = salted_hmac("waiting mail", "", algorithm="sha256").digest()
    return Fernet(base64.urlsafe_b64encode(key))
