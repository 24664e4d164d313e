from typing import Any

from django.conf import settings
from rest_framework.throttling import BaseThrottle

from screening.accounts import limits
from screening.accounts.roles import account_of


class CallerThrottle(BaseThrottle):
    """DRF's own throttles read and then write, so processes overrun them. This one counts."""

    def allow_request(self, request: Any, view: Any) -> bool:
        account = account_of(request)
        who = f"account {account.pk}" if account else limits.client_address(request)
        limits.spend(scope="api", who=who, rate=settings.API_RATE)
        return True
