"""Every list answers with `next`, `previous` and `results`, and takes `limit`."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError
from rest_framework import pagination
from rest_framework.exceptions import NotFound

DEFAULT_LIMIT = 50
MAX_LIMIT = 200


class CursorPagination(pagination.CursorPagination):
    """The default. It counts nothing, so a page costs the same however long the list is.

    It follows the queryset's `order_by`, whose first field must be the model's own, indexed and
    nearly unique.
    """

    page_size = DEFAULT_LIMIT
    page_size_query_param = "limit"
    max_page_size = MAX_LIMIT

    def get_ordering(self, request: Any, queryset: Any, view: Any) -> tuple[str, ...]:
        return tuple(queryset.query.order_by or queryset.model._meta.ordering or ["-pk"])

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> list[Any] | None:
        try:
            return super().paginate_queryset(queryset, request, view)
        except (ValidationError, DataError, ValueError, OverflowError):
            raise NotFound(self.invalid_cursor_message) from None


class OffsetPagination(pagination.LimitOffsetPagination):
    """For a short list in an order that a cursor cannot follow. It adds `count`."""

    default_limit = DEFAULT_LIMIT
    max_limit = MAX_LIMIT
