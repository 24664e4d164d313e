"""Links that let someone else see and hear one check."""

from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from screening.core.keys import hash_key
from screening.core.refusal import Refusal
from screening.recordings.models import Check, ShareLink

# Long enough to wait for an appointment.
LONGEST_DAYS = 90
MOST_OPEN_LINKS = 20


def share_check(*, heart_check: Check, days: int = 7) -> ShareLink:
    if not 1 <= days <= LONGEST_DAYS:
        raise Refusal("bad_lifetime", _("A link can last from 1 to %d days.") % LONGEST_DAYS)
    if heart_check.share_links.open().count() >= MOST_OPEN_LINKS:
        message = _("This check has too many links. Turn one off first.")
        raise Refusal("too_many_links", message, status=409)
    link = ShareLink(heart_check=heart_check, expires_at=timezone.now() + timedelta(days=days))
    link.token_hash = hash_key(_token(link))
    link.save(force_insert=True)
    return link


def revoke_share(*, link: ShareLink) -> None:
    ShareLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=timezone.now())


def share_url(link: ShareLink) -> str:
    return settings.SITE_URL + reverse("recordings:shared", args=[_token(link)])


def open_share(token: str) -> ShareLink | None:
    links = ShareLink.objects.open().select_related("heart_check__person")
    return links.filter(token_hash=hash_key(token)).first()


def _token(link: ShareLink) -> str:
    """Derived, so that its owner can copy a link again although only its hash is stored."""
    return salted_hmac("share link", str(link.pk), algorithm="sha256").hexdigest()[:40]
