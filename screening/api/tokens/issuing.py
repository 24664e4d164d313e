"""Issuing, finding and revoking tokens. Only a token's hash is stored."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.api.models import Token
from screening.core.keys import hash_key, new_key
from screening.core.refusal import Refusal

# Lets secret scanners, and our own log filter, recognise one.
PREFIX = "lubdub_"
# One for each device and app of a large clinic.
MAX_TOKENS = 100
# Noting every use would turn each read into a write.
USE_NOTED_EVERY = timedelta(minutes=5)


@transaction.atomic
def issue_token(*, user: User, name: str, lifetime_days: int | None = None) -> tuple[Token, str]:
    """The token and its key, which cannot be told again."""
    if Token.objects.working().filter(user=user).count() >= MAX_TOKENS:
        message = _("An account can have %d tokens. Revoke one first.") % MAX_TOKENS
        raise Refusal("too_many_tokens", message, status=409)
    key = PREFIX + new_key()
    expires_at = timezone.now() + timedelta(days=lifetime_days) if lifetime_days else None
    token = Token.objects.create(
        user=user, name=name, key_hash=hash_key(key), expires_at=expires_at
    )
    audit.record(action="token.issue", actor=user, target=token)
    return token, key


def use_token(key: str) -> Token | None:
    token = Token.objects.working().select_related("user").filter(key_hash=hash_key(key)).first()
    now = timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


@transaction.atomic
def revoke_token(*, token: Token, actor: User | None) -> None:
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(action="token.revoke", actor=actor, target=token)


def revoke_all(*, user: User, **signal: object) -> None:
    """After a password reset, since whoever had the account may have made a token."""
    for token in Token.objects.working().filter(user=user):
        revoke_token(token=token, actor=user)
