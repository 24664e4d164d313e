"""`/healthz`: whether the database, the broker and a screening worker answer."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from screening.celery import BROKER_ERRORS, Queue, app

# A worker answers in milliseconds. This allows for a machine under full load.
PING_TIMEOUT_S = 2


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    parts = {"database": database_answers(), **queue_answers()}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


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
