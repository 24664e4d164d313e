"""Logs that hold no health data and no keys: as text for a terminal, or one JSON object a line."""

import json
import logging
import re
import time
import traceback
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("screening.requests")
SECRETS = re.compile(
    r"(?<=://)[^/@\s]+(?=@)"  # the password in an address
    r"|[\w.+-]{1,64}@[\w-]+\.[\w.-]+"  # an email address
    r"|(?<![\w-])[\w-]{37,}",  # a key: longer than a UUID, which is safe and worth having
    re.ASCII,
)


def redact(text: str) -> str:
    return SECRETS.sub("[hidden]", text)


def route_of(request: Any) -> str:
    """The pattern of the path. The path itself can hold a key."""
    match = getattr(request, "resolver_match", None)
    return f"/{match.route}" if match else "(no route)"


def message_of(record: logging.LogRecord) -> str:
    """Django's messages name the path, and Celery's quote the exception, with its values."""
    if request := getattr(record, "request", None):
        return f"{getattr(request, 'method', 'A request to')} {route_of(request)} failed"
    if record.name == "celery.app.trace" and isinstance(record.args, dict):
        return f"Task {record.args.get('name')} {record.args.get('description', 'ran')}"
    return redact(record.getMessage())


def stack_of(error: BaseException) -> list[str]:
    frames = traceback.extract_tb(error.__traceback__)
    return [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]


class JsonFormatter(logging.Formatter):
    """An exception is logged by its type and place. Its message can quote a row or a request."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": message_of(record),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and (error := record.exc_info[1]):
            line |= {"error": type(error).__name__, "stack": stack_of(error)}
        return json.dumps(line)


class TextFormatter(logging.Formatter):
    """It adds the first line of an exception's message. Databases quote rows on later lines."""

    def format(self, record: logging.LogRecord) -> str:
        fields = "".join(
            f" {name}={value}" for name, value in getattr(record, "fields", {}).items()
        )
        text = f"{self.formatTime(record)} {record.levelname} {record.name}: {message_of(record)}"
        lines = [text + fields]
        if record.exc_info and (error := record.exc_info[1]):
            summary = redact(str(error).partition("\n")[0])
            lines += [*stack_of(error), f"{type(error).__name__}: {summary}"]
        return "\n  ".join(lines)


class RequestLogMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = self.get_response(request)
        fields = {
            "method": request.method,
            "route": route_of(request),
            "status": response.status_code,
            "elapsed_ms": round(1000 * (time.perf_counter() - started)),
        }
        logger.info("Answered", extra={"fields": fields})
        return response
