"""The mail that tells someone that they are in a team."""

from django.conf import settings
from django.core.mail import EmailMessage
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from screening.accounts.links import LIFETIME, issue_link
from screening.accounts.mail.outbox import send_or_keep
from screening.accounts.models import User
from screening.programmes.models import Member


def send_welcome(member: Member, actor: User) -> None:
    user, path = member.user, member.programme.get_absolute_url()
    is_new = user.last_login is None and not user.has_usable_password()
    link = issue_link(email=user.email, next_path=path, issued_by=actor) if is_new else ""
    context = {
        "programme": member.programme,
        "link": link or settings.SITE_URL + path,
        "days": is_new and LIFETIME.days,
    }
    with translation.override(user.language):
        subject = settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + _("You are in a screening team")
        body = render_to_string("programmes/welcome.txt", context)
    send_or_keep(EmailMessage(subject, body, to=[user.email]))
