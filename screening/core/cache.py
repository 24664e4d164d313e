"""A Redis cache that acts as an empty one while Redis is down, so that the site keeps serving."""

from collections.abc import Callable
from typing import Any

from django.core.cache.backends.redis import RedisCache
from redis import RedisError


def _unless_down(method: Callable[..., Any], fallback: Any) -> Any:
    def call(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except RedisError:
            return fallback

    return call


class OptionalRedisCache(RedisCache):
    add = _unless_down(RedisCache.add, True)
    set = _unless_down(RedisCache.set, None)
    touch = _unless_down(RedisCache.touch, False)
    delete = _unless_down(RedisCache.delete, False)
    has_key = _unless_down(RedisCache.has_key, False)
    incr = _unless_down(RedisCache.incr, 1)

    def get(self, key: Any, default: Any = None, version: int | None = None) -> Any:
        return _unless_down(super().get, default)(key, default, version)
