"""Blind second and third readings, those that wait already too, go ahead of routine work."""

from django.db import migrations, models


def mark_blind_rereads(apps, schema_editor):
    cases = apps.get_model("review", "Case").objects.using(schema_editor.connection.alias)
    cases.filter(is_waiting=True, is_blind=True, stage__in=["second", "third"]).update(
        is_blind_reread=True
    )


class Migration(migrations.Migration):
    dependencies = [("review", "0007_show_waiting_advice")]

    operations = [
        migrations.RemoveIndex(model_name="case", name="case_by_urgency"),
        migrations.AddField(
            model_name="case",
            name="is_blind_reread",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                condition=models.Q(("is_waiting", True)),
                fields=["-is_urgent", "-is_blind_reread", "due_at"],
                name="case_by_urgency",
            ),
        ),
        migrations.RunPython(mark_blind_rereads, migrations.RunPython.noop),
    ]
