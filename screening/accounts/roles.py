"""Who may do what. No role implies another: an administrator is not a clinician."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from rest_framework.permissions import BasePermission

from screening.accounts import audit
from screening.accounts.models import ROLE_FIELDS, Role, User

View = Callable[..., HttpResponseBase]


def account_of(request: HttpRequest) -> User | None:
    return request.user if isinstance(request.user, User) else None


def has_role(user: object, *roles: Role) -> bool:
    """Whether `user` is an active account with any of `roles`."""
    return isinstance(user, User) and user.is_active and not user.roles.isdisjoint(roles)


def role_required(*roles: Role) -> Callable[[View], View]:
    """For pages. Middleware has already sent anyone who is signed out to sign in."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *arguments: Any, **options: Any) -> HttpResponseBase:
            if not has_role(request.user, *roles):
                raise PermissionDenied
            return view(request, *arguments, **options)

        return guarded

    return decorate


class HasRole(BasePermission):
    """For API views, which list their `roles`."""

    def has_permission(self, request: Any, view: Any) -> bool:
        return has_role(request.user, *view.roles)


@transaction.atomic
def set_roles(*, user: User, roles: Iterable[Role], actor: User | None) -> None:
    before, after = user.roles, set(roles)
    if before == after:
        return
    for role, field in ROLE_FIELDS.items():
        setattr(user, field, role in after)
    user.save(update_fields=ROLE_FIELDS.values())
    audit.record(
        action="roles.change", actor=actor, target=user, before=sorted(before), after=sorted(after)
    )
