"""Counting rows at a cost that does not grow with the table."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet

# Nobody pages further than this: they narrow the list with a filter.
COUNT_CAP = 10_000


def capped_count(rows: QuerySet[Any]) -> int:
    """The number of rows, or `COUNT_CAP` if there are at least that many."""
    return rows.order_by().values("pk")[:COUNT_CAP].count()


class CappedPaginator(Paginator):
    """Pages through the first `COUNT_CAP` rows of a queryset."""

    object_list: Any

    @cached_property
    def count(self) -> int:
        return capped_count(self.object_list)

    @property
    def is_capped(self) -> bool:
        return self.count == COUNT_CAP
