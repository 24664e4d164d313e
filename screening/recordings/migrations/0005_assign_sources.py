from django.db import migrations

from screening.recordings.sources.naming import name_key, public_key_and_name


def assign(apps, schema_editor):
    sources = apps.get_model("recordings", "Source").objects
    recordings = apps.get_model("recordings", "Recording").objects
    columns = ("source", "device", "heart_check__age_group")
    for values in list(recordings.order_by(*columns).values_list(*columns).distinct()):
        data_set, device, age_group = values
        if data_set.strip():
            key, name, kind = name_key(data_set), data_set, "import"
        else:
            key, name, kind = *public_key_and_name(device, age_group), "public"
        source, _ = sources.get_or_create(key=key, defaults={"name": name, "kind": kind})
        recordings.filter(**dict(zip(columns, values, strict=True))).update(assigned_source=source)


class Migration(migrations.Migration):
    dependencies = [("recordings", "0004_sources")]

    operations = [migrations.RunPython(assign, migrations.RunPython.noop)]
