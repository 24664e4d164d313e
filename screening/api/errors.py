"""One shape for every API error: `code`, `detail` and, for invalid input, `fields`."""

from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler

from screening.refusal import Refusal


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        return Response(error.as_dict(), status=error.status, headers=error.headers)
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, ValidationError):
        fields = error.detail if isinstance(error.detail, dict) else {}
        response.data = {"code": "invalid", "detail": summarise(error.detail), "fields": fields}
    else:
        detail = response.data["detail"]
        code = "not_found" if response.status_code == 404 else detail.code
        response.data = {"code": code, "detail": detail}
    return response


def summarise(detail: Any) -> str:
    if isinstance(detail, dict):
        return " ".join(f"{field}: {summarise(faults)}" for field, faults in detail.items())
    if isinstance(detail, list):
        return " ".join(map(summarise, detail))
    return str(detail)
