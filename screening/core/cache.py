"""A Redis cache that acts as an empty one while Redis fails, so that the site keeps serving."""

import logging
import math
import time
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)
# Every request would log it otherwise.
LOG_EVERY_S = 60


def _unless_down(method: Callable[..., Any], fallback: Any) -> Any:
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except RedisError as error:
            if time.monotonic() - OptionalRedisCache.logged_s > LOG_EVERY_S:
                OptionalRedisCache.logged_s = time.monotonic()
                logger.error("The cache is failing, so rate limits are off: %s", error)
            return fallback

    return call


class OptionalRedisCache(RedisCache):
    logged_s = -math.inf

    add = _unless_down(RedisCache.add, True)
    set = _unless_down(RedisCache.set, None)
    touch = _unless_down(RedisCache.touch, False)
    delete = _unless_down(RedisCache.delete, False)
    has_key = _unless_down(RedisCache.has_key, False)
    incr = _unless_down(RedisCache.incr, 1)

    def get(self, key: Any, default: Any = None, version: int | None = None) -> Any:
        return _unless_down(super().get, default)(key, default, version)
