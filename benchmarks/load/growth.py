"""Growing a site by copying its first rows inside the database, which takes minutes, not hours."""

import json

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import DateTimeField, Field, Max, Model, UUIDField

from screening.recordings.models import Analysis

GROWING = [
    *("recordings.Person", "recordings.Check", "recordings.Consent", "recordings.Recording"),
    *("recordings.Analysis", "review.Case", "review.Referral", "review.Reading", "review.Label"),
    *("review.ConfirmedLabel", "curation.Fingerprint", "accounts.AuditEvent"),
]
# More than the first rows of any table, so that the numbers of copies never meet.
KEY_STEP = 1000
# Each copy is this much older than the last.
MINUTES_APART = 10
NEW_UUID = {
    "sqlite": "printf('%08x', n) || substr({}, 9)",
    "postgresql": "(lpad(to_hex(n), 8, '0') || substr({}::text, 9))::uuid",
}
EARLIER = {
    "sqlite": f"datetime({{}}, (-n * {MINUTES_APART}) || ' minutes')",
    "postgresql": f"{{}} - n * interval '{MINUTES_APART} minutes'",
}
UNCHECKED = {
    "sqlite": ["PRAGMA foreign_keys = OFF", "PRAGMA cache_size = -1000000"],
    "postgresql": ["SET session_replication_role = replica"],
}


class Growth:
    """Copies belong to no account. Cases wait only in the first batch: a backlog does not grow
    with a site's age. Their results leave out the lists that only a result's own page draws."""

    def __init__(self) -> None:
        self.models, self.copies = [apps.get_model(name) for name in GROWING], 1
        result = Analysis.objects.earliest("pk").result
        slim = json.dumps(result | {"sounds": [], "average_beat": None, "drivers": []})
        self.fixed = {"owner_id": "NULL", "uploader_id": "NULL", "result": f"'{slim}'"}
        for model in self.models:
            if not isinstance(model._meta.pk, UUIDField) and not model._meta.pk.is_relation:
                assert (model.objects.aggregate(last=Max("pk"))["last"] or 0) < KEY_STEP
            table = model._meta.db_table
            _execute(f"CREATE TABLE first_{table} AS SELECT * FROM {table}")

    def grow_to(self, copies: int) -> None:
        _execute(*UNCHECKED[connection.vendor])
        with transaction.atomic():
            _execute(*(self._copying(model, copies) for model in self.models))
        _execute(*connection.ops.sequence_reset_sql(no_style(), self.models))
        # As PostgreSQL would by itself, in time. SQLite gathers no statistics unless asked.
        if connection.vendor == "postgresql":
            _execute("VACUUM ANALYZE", "CHECKPOINT")
        connection.close()
        self.copies, self.fixed["is_waiting"] = copies, "FALSE"

    def _copying(self, model: type[Model], copies: int) -> str:
        table, fields = model._meta.db_table, model._meta.concrete_fields
        columns = ", ".join(f'"{field.column}"' for field in fields)
        return f"""
            WITH RECURSIVE copies(n) AS (
                SELECT {self.copies} UNION ALL SELECT n + 1 FROM copies WHERE n + 1 < {copies}
            )
            INSERT INTO {table} ({columns})
            SELECT {", ".join(map(self._value, fields))} FROM copies CROSS JOIN first_{table}
        """

    def _value(self, field: Field) -> str:
        column = f'"{field.column}"'
        if field.column in self.fixed:
            return self.fixed[field.column]
        if isinstance(field, DateTimeField):
            return EARLIER[connection.vendor].format(column)
        key = field.target_field if field.is_relation else field
        if isinstance(key, UUIDField):
            return NEW_UUID[connection.vendor].format(column)
        return (
            f"{column} + n * {KEY_STEP}" if key.primary_key and key.model in self.models else column
        )


def _execute(*statements: str) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
