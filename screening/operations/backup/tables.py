"""A table as JSON lines: its column names, then its rows, in a form that both databases read.

`dumpdata` would round times to the millisecond, and `loaddata` saves one row at a time.
"""

import base64
import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import JSONField, Model
from django.utils.duration import duration_iso_string

BATCH_ROWS = 500


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read inside sees one moment, and holds up no writer."""
    is_sqlite = connection.vendor == "sqlite"
    # Not `atomic`: on SQLite that would take the write lock.
    begin = "BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def write_table(model: type[Model], file: IO[bytes]) -> int:
    fields = _fields(model)
    file.write(_line(list(fields)))
    count = 0
    for row in model._base_manager.order_by().values_list(*fields).iterator(BATCH_ROWS):
        file.write(_line(row))
        count += 1
    return count


@transaction.atomic
def replace_tables(tables: Iterator[tuple[type[Model], IO[bytes]]]) -> None:
    """All or none. Both databases check references at the commit, so any order will do."""
    models = []
    with connection.cursor() as cursor:
        for model, file in tables:
            _replace_table(cursor, model, file)
            models.append(model)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _replace_table(cursor: Any, model: type[Model], file: IO[bytes]) -> None:
    quote, known = connection.ops.quote_name, _fields(model)
    fields = [known[name] for name in json.loads(file.readline())]
    table, columns = quote(model._meta.db_table), ", ".join(quote(f.column) for f in fields)
    # Migrating fills a few tables, such as that of permissions.
    cursor.execute(f"DELETE FROM {table}")
    insert = f"INSERT INTO {table} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    while lines := list(islice(file, BATCH_ROWS)):
        cursor.executemany(insert, [list(map(_stored, fields, json.loads(line))) for line in lines])


def _fields(model: type[Model]) -> dict[str, Any]:
    fields = model._meta.local_concrete_fields
    return {field.attname: field for field in fields if not field.generated}


def _line(values: Any) -> bytes:
    return json.dumps(values, default=_text, separators=(",", ":")).encode() + b"\n"


def _text(value: Any) -> str:
    """What the field's `to_python` reads back."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if hasattr(value, "total_seconds") else str(value)


def _stored(field: Any, value: Any) -> Any:
    if value is None and isinstance(field, JSONField) and not field.null:
        return "null"
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)
