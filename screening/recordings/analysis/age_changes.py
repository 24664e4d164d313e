"""Analysing a check again after its age is corrected, where that can change what is heard."""

from processing.vocabulary import AgeGroup
from screening.celery import Queue, app, enqueue
from screening.recordings.analysis.sweeper import queue_again
from screening.recordings.models import Check, ModelVersion, Recording

# By name, because the tasks import this module.
ANALYSE = "screening.recordings.tasks.analyse_recording"


def analyse_for_new_age(heart_check: Check) -> None:
    """The caller holds the check's lock, and has given its recordings their new source."""
    analysed = heart_check.recordings.exclude(analysis=None)
    for recording in analysed.select_related("analysis__model_version"):
        is_outdated = _is_judged_otherwise(recording, heart_check.age_group)
        if is_outdated and queue_again(Recording.objects.filter(pk=recording.pk)):
            enqueue(app.signature(ANALYSE), str(recording.pk), queue=Queue.SCREENING.value)


def _is_judged_otherwise(recording: Recording, age_group: str) -> bool:
    """A model may have a threshold for adults, and the age picks the public's source."""
    analysis, source_id = recording.analysis, recording.assigned_source_id
    if analysis is None or analysis.age_group == age_group:
        return False
    if AgeGroup.ADULT in (analysis.age_group, age_group):
        return True
    has_own_model = ModelVersion.objects.filter(source=source_id, is_live=True).exists()
    return analysis.model_version.source_id != (source_id if has_own_model else None)
