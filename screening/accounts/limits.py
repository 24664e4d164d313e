"""Rate limits. They count in the shared cache, so they hold across processes."""

import math
import time
from typing import Any

from django.core.cache import cache
from django.http import HttpRequest
from django.utils.translation import ngettext
from rest_framework.throttling import BaseThrottle

from screening.core.keys import hash_key
from screening.core.refusal import Refusal

PERIODS_S = {"s": 1, "m": 60, "h": 3600, "d": 86400}


def client_address(request: Any) -> str:
    """The caller's address. Forwarding headers count only behind `LUBDUB_PROXY_COUNT` proxies."""
    return BaseThrottle().get_ident(request)


def caller(request: HttpRequest) -> str:
    """Whom a limit counts against: the account, or else the address."""
    return (
        f"account {request.user.pk}" if request.user.is_authenticated else client_address(request)
    )


def attempted_email(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    given = credentials or {}
    return (given.get("email") or given.get("username") or request.POST.get("login", "")).lower()


def parse_rate(rate: str) -> tuple[int, int]:
    """The count and the period in seconds of a rate in DRF's notation, such as `60/hour`."""
    count, _, period = rate.partition("/")
    if not count.isdigit() or period[:1] not in PERIODS_S:
        raise ValueError(f"{rate!r} is not a rate such as 60/hour.")
    return int(count), PERIODS_S[period[0]]


def spend(*, scope: str, who: str | None, rate: str) -> None:
    """Count one use, and refuse it if `who` has used up `rate` since their period began."""
    allowed, period_s = parse_rate(rate)
    key = f"limit:{scope}:{hash_key(str(who))}"
    ends_at = cache.get_or_set(key, time.time() + period_s, period_s)
    assert ends_at is not None
    counter = f"{key}:{ends_at}"
    # Outlives its period, so that it cannot expire between these two calls.
    cache.add(counter, 0, period_s + 60)
    if cache.incr(counter) <= allowed:
        return
    wait_s = max(1, math.ceil(ends_at - time.time()))
    minutes = math.ceil(wait_s / 60)
    message = ngettext(
        "That is too many for now. Try again in %d minute.",
        "That is too many for now. Try again in %d minutes.",
        minutes,
    )
    raise Refusal("throttled", message % minutes, status=429, retry_after_s=wait_s)
