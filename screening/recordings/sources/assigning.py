"""Giving each recording its source."""

from django.db.models import Q, QuerySet

from screening.recordings.choices import SourceKind
from screening.recordings.models import Recording, Source
from screening.recordings.sources.naming import named_source, public_source


def source_for(recording: Recording) -> Source:
    """Its import's, its check's named device, or else that of its kind of device and age."""
    heart_check = recording.heart_check
    if recording.source.strip():
        return named_source(recording.source, SourceKind.IMPORT)
    if named := heart_check.named_source:
        return named.merged_into or named
    return public_source(recording.device, heart_check.age_group)


def assign_sources(recordings: QuerySet[Recording]) -> None:
    """Again, after a change to what decides it: a data set's name, a device or an age."""
    columns = ("source", "heart_check__named_source", "device", "heart_check__age_group")
    for values in list(recordings.order_by().values_list(*columns).distinct()):
        alike = recordings.filter(**dict(zip(columns, values, strict=True)))
        if (example := alike.first()) is not None:
            source = source_for(example)
            moved = alike.filter(~Q(assigned_source=source)).values("pk")
            Recording.objects.filter(pk__in=moved).update(assigned_source=source)
