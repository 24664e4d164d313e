"""Which language a page or a mail is in."""

from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.middleware.locale import LocaleMiddleware
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from screening.accounts.models import User

# These have no translation. Half of each page would otherwise change, with its numbers.
STAFF_AND_API_PATHS = ("/admin/", "/api/", "/curation/", "/programmes/", "/review/")
COOKIE_AGE_S = 365 * 24 * 3600


class LanguageMiddleware(LocaleMiddleware):
    """The reader's choice, or else their browser's. An account keeps it for mail."""

    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        if request.path.startswith(STAFF_AND_API_PATHS):
            translation.activate(settings.LANGUAGE_CODE)
            request.is_english_only = True  # type: ignore[attr-defined]

    def process_view(self, request: HttpRequest, view: Any, *rest: Any) -> None:
        """A view for the public among the staff's pages sets `is_translated`."""
        if getattr(view, "is_translated", False):
            translation.activate(request.LANGUAGE_CODE)

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        if response.status_code == 200 and response.get("Content-Type", "").startswith("text/html"):
            _remember(request)
        response = super().process_response(request, response)
        translation.deactivate()
        return response


def _remember(request: HttpRequest) -> None:
    user, language = getattr(request, "user", None), request.LANGUAGE_CODE
    is_said = (
        "Accept-Language" in request.headers or settings.LANGUAGE_COOKIE_NAME in request.COOKIES
    )
    if is_said and isinstance(user, User) and user.language != language:
        User.objects.filter(pk=user.pk).update(language=language)


@login_not_required
@require_safe
@never_cache
def choose(request: HttpRequest, language: str) -> HttpResponse:
    """A link, not a form, so that a page which is kept for offline use needs no CSRF token."""
    if language not in dict(settings.LANGUAGES):
        raise Http404
    back = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(back, {request.get_host()})
    response = HttpResponseRedirect(back if is_ours else "/")
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        COOKIE_AGE_S,
        secure=settings.SESSION_COOKIE_SECURE,
        samesite="Lax",
    )
    return response
