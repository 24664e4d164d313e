"""An analysis records the age that it was judged for. Stored ones take their check's."""

from django.db import migrations, models


def copy_ages(apps, schema_editor):
    alias = schema_editor.connection.alias
    checks = apps.get_model("recordings", "Check").objects.using(alias)
    analyses = apps.get_model("recordings", "Analysis").objects.using(alias)
    given = checks.exclude(age_group="").order_by().values_list("age_group", flat=True)
    for age_group in list(given.distinct()):
        analyses.filter(recording__heart_check__age_group=age_group).update(age_group=age_group)


class Migration(migrations.Migration):
    dependencies = [("recordings", "0007_default_min_specificity")]

    operations = [
        migrations.RemoveConstraint(model_name="analysis", name="one_analysis_a_model"),
        migrations.AddField(
            model_name="analysis",
            name="age_group",
            field=models.CharField(
                blank=True,
                choices=[
                    ("neonate", "Newborn, under 4 weeks"),
                    ("infant", "Baby, under 1 year"),
                    ("child", "Child, 1 to 11"),
                    ("adolescent", "Teenager, 12 to 17"),
                    ("adult", "Adult"),
                ],
                db_default="",
                default="",
                help_text="The one that it was judged for.",
                max_length=12,
            ),
        ),
        migrations.AddConstraint(
            model_name="analysis",
            constraint=models.UniqueConstraint(
                fields=("recording", "model_version", "age_group"),
                name="one_analysis_a_model_and_age",
            ),
        ),
        migrations.RunPython(copy_ages, migrations.RunPython.noop),
    ]
