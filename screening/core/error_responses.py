"""What a request is told when it fails outside any view's own handling: JSON under /api/."""

import errno
import logging
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views import defaults

from screening.core.environment import read_only_cause
from screening.core.refusal import Refusal
from screening.core.resource_limits.pool import Interrupted

logger = logging.getLogger(__name__)
# How SQLite and PostgreSQL each say that their disk is full.
DATABASE_FULL = ("database or disk is full", "No space left on device")
RETRY_AFTER_S = 5
DRAIN_S = 1.0


def is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def drain(request: HttpRequest) -> None:
    """A client that is still sending sees a reset instead of the answer, so read on a moment."""
    deadline = time.monotonic() + DRAIN_S
    with suppress(OSError):
        while time.monotonic() < deadline and request.read(2**16):
            pass


def refuse(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    """The page is drawn without the request, since finding its user would need the database."""
    drain(request)
    if is_api(request):
        return JsonResponse(refusal.as_dict(), status=refusal.status, headers=refusal.headers)
    page = render_to_string("refused.html", {"refusal": refusal})
    return HttpResponse(page, status=refusal.status, headers=refusal.headers)


def no_room() -> Refusal:
    message = _("This site has run out of storage, so nothing was saved. Please try again later.")
    return Refusal("storage_full", message, status=507)


def outage(error: BaseException) -> Refusal | None:
    """The refusal for an error that is the fault of a disk or a service, not of our code."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return no_room()
    if isinstance(error, OperationalError) and any(text in str(error) for text in DATABASE_FULL):
        return no_room()
    # Told by name, so that a site without S3 does not import botocore.
    is_s3 = type(error).__module__.startswith(("botocore", "boto3", "s3transfer", "urllib3"))
    if is_s3 or isinstance(error, OperationalError | InterfaceError | Interrupted):
        message = _("This site is briefly unavailable. Please try again in a moment.")
        return Refusal("unavailable", message, status=503, retry_after_s=RETRY_AFTER_S)
    return None


def database_fault(error: OperationalError) -> str:
    """For an operator. SQLite's own words for a read-only folder do not say so."""
    cause = read_only_cause(settings.DATA_DIR) if connection.vendor == "sqlite" else None
    return cause or f"The database cannot be used: {error}"


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        refusal = outage(error)
        if refusal is None:
            return None
        logger.error("A request was refused as %s: %s", refusal.code, type(error).__name__)
        return refuse(request, refusal)


def _handler(
    page: Callable[..., HttpResponse], refusal: Callable[[], Refusal]
) -> Callable[..., HttpResponse]:
    def handle(request: HttpRequest, exception: Exception) -> HttpResponse:
        return refuse(request, refusal()) if is_api(request) else page(request, exception)

    return handle


bad_request = _handler(
    defaults.bad_request, lambda: Refusal("bad_request", _("This request could not be read."))
)
not_found = _handler(
    defaults.page_not_found, lambda: Refusal("not_found", _("Not found."), status=404)
)


def server_error(request: HttpRequest) -> HttpResponse:
    """Errors in middleware come straight here, a full disk under a page's upload among them."""
    error = sys.exception()
    if error and (refusal := outage(error)):
        return refuse(request, refusal)
    if is_api(request):
        return refuse(request, Refusal("server_error", _("Something went wrong."), status=500))
    return defaults.server_error(request)
