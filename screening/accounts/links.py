"""One-time links: the first administrator, invitations and demo sign-ins."""

from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts.models import Role, SignInLink, User
from screening.accounts.roles import set_roles
from screening.core.keys import hash_key, new_key
from screening.core.refusal import Refusal

LIFETIME = timedelta(days=7)


def issue_link(
    *,
    user: User | None = None,
    email: str = "",
    roles: Iterable[Role] = (),
    next_path: str = "/",
    issued_by: User | None = None,
    lifetime: timedelta = LIFETIME,
) -> str:
    """The address of a new link, which signs in `user` or sets up an account for `email`."""
    token = new_key()
    SignInLink.objects.create(
        token_hash=hash_key(token),
        user=user,
        email=email.lower(),
        roles=sorted(roles),
        next_path=next_path,
        issued_by=issued_by,
        expires_at=timezone.now() + lifetime,
    )
    return settings.SITE_URL + reverse("accounts:link", args=[token])


def first_administrator_link() -> str | None:
    """A fresh link while the site has no administrator. Earlier ones stop working."""
    open_links().filter(user=None, email="", issued_by=None).delete()
    if User.objects.with_role(Role.ADMINISTRATOR).exists():
        return None
    return issue_link(roles=[Role.ADMINISTRATOR], next_path=reverse("admin:index"))


def open_links() -> QuerySet[SignInLink]:
    return SignInLink.objects.filter(used_at=None, expires_at__gt=timezone.now())


@transaction.atomic
def redeem_link(*, link: SignInLink, email: str = "", password: str | None = None) -> User:
    if not open_links().filter(pk=link.pk).update(used_at=timezone.now()):
        raise Refusal("link_used", _("This link has been used or has expired."), status=410)
    user = link.user or _set_up_account((link.email or email).lower(), password)
    set_roles(user=user, roles=user.roles | set(map(Role, link.roles)), actor=link.issued_by)
    return user


def _set_up_account(email: str, password: str | None) -> User:
    user = User.objects.filter(email=email).first()
    if user is None:
        return User.objects.create_user(email, password)
    # Anyone can sign up with an address that is not theirs, so the old password must go.
    user.set_password(password)
    user.save(update_fields=["password"])
    user.mark_email_verified()
    return user
