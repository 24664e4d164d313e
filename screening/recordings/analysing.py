"""Analysing one recording. Running this twice, or twice at once, gives one analysis."""

import time
from uuid import UUID

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from processing.audio import AudioError
from processing.results import Screening
from processing.vocabulary import AgeGroup, Finding
from screening.recordings import hooks
from screening.recordings.choices import Status
from screening.recordings.models import Analysis, ModelVersion, Recording
from screening.recordings.outcomes import lock_check, update_outcome
from screening.recordings.sounds import DECODED_PART, store_decoded
from screening.recordings.versions import live_model
from screening.storage import local_path


def analyse(*, recording_id: UUID | str) -> None:
    """An error other than bad audio leaves the row running, and the sweeper tries it again."""
    recording = _claim(recording_id)
    if recording is None:
        return
    try:
        _screen(recording)
    except AudioError as error:
        Recording.objects.filter(pk=recording.pk, status=Status.RUNNING).update(
            status=Status.FAILED, status_at=timezone.now(), error_code=error.code, error=str(error)
        )


def _claim(recording_id: UUID | str) -> Recording | None:
    row = Recording.objects.filter(pk=recording_id)
    claimed = row.filter(status=Status.QUEUED).update(
        status=Status.RUNNING, status_at=timezone.now(), attempts=F("attempts") + 1
    )
    return row.select_related("heart_check").first() if claimed else None


def _screen(recording: Recording) -> None:
    from processing.pipeline import screen_file

    version, model = live_model()
    age_group = recording.heart_check.age_group
    started = time.perf_counter()
    with local_path(recording.original) as path:
        screening = screen_file(path, model, age_group=AgeGroup(age_group) if age_group else None)
        elapsed_s = time.perf_counter() - started
        if not recording.decoded:
            recording.decoded = store_decoded(recording, path)
    if not save_analysis(
        recording=recording, version=version, screening=screening, elapsed_s=elapsed_s
    ):
        default_storage.delete(recording.file_name(DECODED_PART))


@transaction.atomic
def save_analysis(
    *, recording: Recording, version: ModelVersion, screening: Screening, elapsed_s: float = 0
) -> Analysis | None:
    """Make `screening` the recording's answer. None if the recording was erased meanwhile."""
    heart_check = lock_check(recording.heart_check_id)
    if heart_check is None or not Recording.objects.filter(pk=recording.pk).exists():
        return None
    analysis, created = Analysis.objects.get_or_create(
        recording=recording,
        model_version=version,
        defaults={
            "outcome": screening.outcome.value,
            "finding": screening.finding.value,
            "heart_rate_bpm": screening.heart_rate_bpm,
            "murmur_probability": screening.probabilities[Finding.MURMUR],
            "elapsed_s": elapsed_s,
            "feature_version": version.feature_version,
            "features": Analysis.pack_features(screening.features),
            "result": screening.as_dict(),
        },
    )
    recording.heart_check, recording.analysis = heart_check, analysis
    recording.status, recording.status_at = Status.DONE, timezone.now()
    recording.error_code = recording.error = ""
    recording.save(
        update_fields=["analysis", "decoded", "status", "status_at", "error_code", "error"]
    )
    update_outcome(heart_check)
    if created:
        for handler in hooks.after_analysis:
            handler(analysis)
    return analysis
