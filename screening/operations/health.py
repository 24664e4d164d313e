"""`/healthz`: whether each part that a result depends on works."""

import logging
import math
import time
import uuid

from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from screening.celery import BROKER_ERRORS, Queue, app
from screening.core.resource_limits.audio import check_decoder

logger = logging.getLogger(__name__)
# A worker answers in milliseconds. This allows for a machine under full load.
PING_TIMEOUT_S = 2
# Anyone may ask for health, and libraries do not change under a running process.
DECODER_TRUSTED_S = 300
_decoded_s = -math.inf


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    parts = parts_working()
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


def parts_working() -> dict[str, bool]:
    return {
        "database": database_answers(),
        **queue_answers(),
        "cache": cache_answers(),
        "decoder": decoder_fault() is None,
    }


def cache_answers() -> bool:
    """A failing cache acts as an empty one, so only a value that comes back shows it working."""
    key = f"health:{uuid.uuid4()}"
    cache.set(key, True, 10)
    return bool(cache.get(key))


def decoder_fault() -> str | None:
    global _decoded_s
    if time.monotonic() - _decoded_s > DECODER_TRUSTED_S:
        try:
            check_decoder()
        except Exception as error:
            fault = f"The audio decoder does not work: {type(error).__name__}: {error}"
            logger.error("%s", fault)
            return fault
        _decoded_s = time.monotonic()
    return None


def database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True


def queue_answers(
    timeout_s: float = PING_TIMEOUT_S, *, worker: str = f"{Queue.SCREENING}*"
) -> dict[str, bool]:
    """`worker` is a pattern of names. By default only those that take uploads count."""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            replies = app.control.ping(
                connection=broker,
                pattern=worker,
                matcher="glob",
                limit=1,
                timeout=timeout_s,
            )
    except BROKER_ERRORS:
        return {"broker": False, "worker": False}
    return {"broker": True, "worker": bool(replies)}
