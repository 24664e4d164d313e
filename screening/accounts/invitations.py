"""An administrator's invitation, which is the only way for a new account to get a role."""

import logging
from collections.abc import Collection
from dataclasses import dataclass

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.links import LIFETIME, issue_link, open_links
from screening.accounts.models import Role, User
from screening.accounts.roles import has_role
from screening.core.refusal import Refusal

logger = logging.getLogger(__name__)
FIRST_PAGES = {
    Role.CLINICIAN: "review:home",
    Role.CURATOR: "curation:home",
    Role.ADMINISTRATOR: "admin:index",
    Role.SCREENER: "programmes:home",
}


@dataclass(frozen=True)
class Invitation:
    link: str
    was_mailed: bool


def invite(*, email: str, roles: Collection[Role], actor: User) -> Invitation:
    """It replaces any earlier invitation to the same address."""
    email = email.lower()
    if not has_role(actor, Role.ADMINISTRATOR):
        raise Refusal("forbidden", _("Only an administrator can invite."), status=403)
    if email == actor.email:
        raise Refusal("own_roles", _("Another administrator must change your own roles."))
    first_page = next(page for role, page in FIRST_PAGES.items() if role in roles)
    with transaction.atomic():
        open_links().filter(email=email).delete()
        link = issue_link(email=email, roles=roles, next_path=reverse(first_page), issued_by=actor)
        issued = open_links().filter(email=email).last()
        audit.record(action="roles.invite", actor=actor, target=issued, roles=sorted(roles))
    return Invitation(link, _mail(email, link, roles))


def _mail(email: str, link: str, roles: Collection[Role]) -> bool:
    context = {"link": link, "roles": [role.label for role in roles], "days": LIFETIME.days}
    body = render_to_string("accounts/invitation.txt", context)
    try:
        send_mail(settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + _("You are invited"), body, None, [email])
    except OSError as error:
        logger.warning("An invitation was not mailed: %s", type(error).__name__)
        return False
    return "console" not in settings.EMAIL_BACKEND
