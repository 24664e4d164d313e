"""Which cases and recordings a member of staff may know of. To them, the rest do not exist."""

from typing import TypeVar

from django.db.models import Exists, Model, OuterRef, QuerySet

from screening.accounts.models import User
from screening.recordings.models import Check
from screening.review import hooks

Row = TypeVar("Row", bound=Model)


def visible_to(reader: User, rows: QuerySet[Row]) -> QuerySet[Row]:
    """`rows` are cases, recordings, or anything else that has a `heart_check`."""
    for closed_to in hooks.closed_checks:
        # An empty condition would match every check.
        if closed := closed_to(reader):
            rows = rows.exclude(Exists(Check.objects.filter(closed, pk=OuterRef("heart_check"))))
    return rows
