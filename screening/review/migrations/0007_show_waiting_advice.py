"""A case that waits already passes on any reader's advice to see a doctor, as new ones do."""

from django.db import migrations
from django.utils import timezone

SEE_A_DOCTOR = ["routine", "soon", "today"]


def show_advice(apps, schema_editor):
    alias = schema_editor.connection.alias
    cases = apps.get_model("review", "Case").objects.using(alias)
    labels = apps.get_model("review", "Label").objects.using(alias)
    waiting = cases.filter(is_waiting=True, is_test=False, readings__step__in=SEE_A_DOCTOR)
    for case in list(waiting.distinct()):
        standing = labels.filter(reading__case=case, reading__withdrawn_at=None, role="clinician")
        newest = {
            (label.recording_id, label.author_id): label.reading
            for label in standing.select_related("reading").order_by("pk")
        }
        answer = max(
            (each for each in newest.values() if each.step in SEE_A_DOCTOR),
            key=lambda each: (SEE_A_DOCTOR.index(each.step), bool(each.message), each.pk),
            default=None,
        )
        if answer and answer.pk != case.answer_id:
            cases.filter(pk=case.pk).update(answer=answer, notify_at=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("review", "0006_hide_blind_urgency")]

    operations = [migrations.RunPython(show_advice, migrations.RunPython.noop)]
