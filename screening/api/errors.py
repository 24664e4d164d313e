"""One shape for every API error: `code`, `detail` and, for invalid input, `fields`."""

from typing import Any

from django.core import exceptions
from rest_framework.exceptions import ValidationError
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.views import exception_handler

from screening.core.refusal import Refusal


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """What this leaves alone, `screening.core.error_responses` answers in the same shape."""
    if isinstance(error, Refusal):
        return Response(error.as_dict(), status=error.status, headers=error.headers)
    if isinstance(error, exceptions.ValidationError):
        error = ValidationError(get_error_detail(error))
    response = exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, ValidationError):
        faults = error.detail if isinstance(error.detail, dict) else {}
        fields = {field: messages(fault) for field, fault in faults.items()}
        detail = " ".join(messages(error.detail))
        response.data = {"code": "invalid", "detail": detail, "fields": fields}
    else:
        reason = response.data["detail"]
        code = "not_found" if response.status_code == 404 else reason.code
        response.data = {"code": code, "detail": reason}
    return response


def messages(detail: Any) -> list[str]:
    """However deeply a serializer nests its faults, as a flat list."""
    if isinstance(detail, dict):
        return [f"{field}: {text}" for field, fault in detail.items() for text in messages(fault)]
    if isinstance(detail, list):
        return [text for fault in detail for text in messages(fault)]
    return [str(detail)]
