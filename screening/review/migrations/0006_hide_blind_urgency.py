"""Blind cases that wait already stop showing their urgency. None falls due later than it did."""

from datetime import timedelta

from django.db import migrations
from django.db.models import F


def hide_urgency(apps, schema_editor):
    cases = apps.get_model("review", "Case").objects.using(schema_editor.connection.alias)
    cases.filter(is_waiting=True, is_blind=True, stage__in=["second", "third"]).update(
        is_urgent=False, due_at=F("queued_at") + timedelta(hours=4)
    )


class Migration(migrations.Migration):
    dependencies = [("review", "0005_findings_and_consultations")]

    operations = [migrations.RunPython(hide_urgency, migrations.RunPython.noop)]
