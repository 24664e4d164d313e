"""Helpers for querysets: reading one row cheaply, and keeping rows from being changed."""

from typing import Any, NoReturn, TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row")


def only_row(rows: QuerySet[Model, Row]) -> Row | None:
    """For a filter on something unique. `first` would spend a fifth longer, to sort one row."""
    return next(iter(rows), None)


def refuse_change(*arguments: Any, **options: Any) -> NoReturn:
    """Takes the place of `update` or `delete`, on a table that is a history."""
    raise TypeError("These rows are only ever appended to. Add another one.")
