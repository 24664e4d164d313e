"""Pages and reports give times in the reader's own zone, which a script puts in a cookie."""

from collections.abc import Callable
from functools import cache
from zoneinfo import available_timezones

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

COOKIE = "time_zone"
known_zones = cache(available_timezones)


class TimeZoneMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        name = request.COOKIES.get(COOKIE)
        # The API's times keep the site's own offset, whoever asks.
        if not name or request.path.startswith("/api/") or name not in known_zones():
            return self.get_response(request)
        with timezone.override(name):
            return self.get_response(request)
