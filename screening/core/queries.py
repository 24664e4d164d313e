"""Reading one row cheaply."""

from typing import TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row")


def only_row(rows: QuerySet[Model, Row]) -> Row | None:
    """For a filter on something unique. `first` would spend a fifth longer, to sort one row."""
    return next(iter(rows), None)
