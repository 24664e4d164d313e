"""Signing in hands the account the checks that this browser made without one."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import ngettext

from screening.accounts.models import User
from screening.recordings import access
from screening.recordings.people import adopt_checks


def adopt_on_sign_in(request: HttpRequest, user: User, **signal: Any) -> None:
    visitor = access.visitor_of(request)
    if visitor is None:
        return
    count = adopt_checks(visitor=visitor, owner=user)
    del request.session[access.VISITOR_SESSION_KEY]
    # A visitor's long-lived cookie must not become a year-long sign-in.
    request.session.set_expiry(None)
    if count:
        text = ngettext(
            "%d earlier check is now in your account.",
            "%d earlier checks are now in your account.",
            count,
        )
        messages.success(request, text % count, fail_silently=True)
