from typing import Any

from django.conf import settings
from rest_framework.throttling import BaseThrottle

from screening.accounts import limits


class CallerThrottle(BaseThrottle):
    """DRF's own throttles read and then write, so processes overrun them. This one counts."""

    def allow_request(self, request: Any, view: Any) -> bool:
        limits.spend(scope="api", who=limits.caller(request), rate=settings.API_RATE)
        return True
