"""Running totals of the work done. They are kept in Redis, so that every machine adds to them."""

from bisect import bisect_left
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import redis
from django.conf import settings

# From a quick database call to the cap on an analysis.
BUCKETS_S = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60)
WAIT_KEPT_S = 2


@cache
def _client() -> Any:
    return redis.from_url(settings.REDIS_URL, **settings.REDIS_TIMEOUTS)


def _key() -> str:
    return f"{settings.REDIS_PREFIX}:counters"


def count_recording(*, queue: str, outcome: str, stages_s: Mapping[str, float]) -> None:
    """With Redis down the count is lost, and the work goes on."""
    with suppress(redis.RedisError), _client().pipeline(transaction=False) as batch:
        batch.hincrby(_key(), f"outcome {queue} {outcome}")
        for stage, elapsed_s in stages_s.items():
            batch.hincrby(_key(), f"bucket {queue} {stage} {bisect_left(BUCKETS_S, elapsed_s)}")
            batch.hincrbyfloat(_key(), f"sum {queue} {stage}", elapsed_s)
        if "wait" in stages_s:
            batch.set(f"{_key()}:wait:{queue}", stages_s["wait"], ex=WAIT_KEPT_S)
        batch.execute()


def latest_wait_s(queue: str) -> float:
    """How long the last recording waited for a worker. 0 if that is not known."""
    with suppress(redis.RedisError):
        return float(_client().get(f"{_key()}:wait:{queue}") or 0)
    return 0


def totals() -> dict[tuple[str, ...], float]:
    stored = _client().hgetall(_key())
    return {tuple(name.decode().split()): float(total) for name, total in stored.items()}
