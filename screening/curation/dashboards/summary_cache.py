"""Summaries of a large site are slow to make. Those, and only those, come from a cached copy."""

import time
from collections.abc import Callable
from typing import Any

from django.core.cache import cache
from django.utils import timezone

SLOW_S = 0.2
REFRESH_EVERY_S = 900


class Summary:
    """A decorator. Calling the result gives the summary, with the time at which it was made."""

    def __init__(self, summarise: Callable[[], dict[str, Any]]) -> None:
        self.summarise, self.key = summarise, f"curation:{summarise.__name__}"

    def __call__(self) -> dict[str, Any]:
        return cache.get(self.key) or self.refresh()

    def forget(self) -> None:
        cache.delete(self.key)

    def refresh(self) -> dict[str, Any]:
        started_s = time.monotonic()
        summary = self.summarise() | {"as_of": timezone.now()}
        if time.monotonic() - started_s > SLOW_S:
            cache.set(self.key, summary, 4 * REFRESH_EVERY_S)
        else:
            cache.delete(self.key)
        return summary
