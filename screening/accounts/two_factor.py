"""With `LUBDUB_REQUIRE_TWO_FACTOR`, an account with a role can do nothing until it has a second
factor."""

from collections.abc import Callable
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.core.refusal import Refusal


def lacks_second_factor(user: object) -> bool:
    if not settings.REQUIRE_TWO_FACTOR or not isinstance(user, User):
        return False
    return bool(user.roles) and not is_mfa_enabled(user)


def refusal() -> Refusal:
    text = _("This site needs two-factor sign-in for your role. Set it up to go on.")
    return Refusal("two_factor_required", text, status=403)


class RequireTwoFactorMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Any, *rest: Any) -> HttpResponse | None:
        # allauth's pages are where the factor is set up, and where one signs out.
        if view.__module__.startswith("allauth.") or not lacks_second_factor(request.user):
            return None
        if request.path.startswith("/api/"):
            return JsonResponse(refusal().as_dict(), status=403)
        messages.warning(request, str(refusal()))
        return redirect("mfa_activate_totp")
