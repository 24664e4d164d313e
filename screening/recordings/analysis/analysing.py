"""Analysing one recording. Running this twice, or twice at once, gives one analysis."""

import logging
import time
from uuid import UUID

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from processing.audio import AudioError
from processing.results import Screening
from processing.vocabulary import Finding
from screening.core.counters import count_recording
from screening.core.error_responses import outage
from screening.core.queries import only_row
from screening.core.resource_limits.audio import hear
from screening.core.resource_limits.pool import Interrupted
from screening.core.storage import local_path
from screening.recordings import hooks
from screening.recordings.analysis.age_changes import analyse_for_new_age
from screening.recordings.analysis.decoded_audio import DECODED_PART, DECODED_RATE_HZ
from screening.recordings.analysis.model_versions import live_model
from screening.recordings.analysis.outcomes import lock_check, results_of, update_outcome
from screening.recordings.analysis.sweeper import queue_of
from screening.recordings.choices import Status
from screening.recordings.models import Analysis, ModelVersion, Recording

logger = logging.getLogger(__name__)


def analyse(*, recording_id: UUID | str) -> None:
    """An error that is not handled here leaves the row running, and the sweeper tries it again."""
    recording = _claim(recording_id)
    if recording is None:
        return
    queue = queue_of(recording)
    running = Recording.objects.filter(pk=recording.pk, status=Status.RUNNING)
    try:
        outcome, stages_s = _screen(recording)
    except AudioError as error:
        running.update(
            status=Status.FAILED, status_at=timezone.now(), error_code=error.code, error=str(error)
        )
        outcome, stages_s = "failed", {}
    except Exception as error:
        if outage(error) and not isinstance(error, Interrupted):
            # A full disk or a service that is down is not the file's fault, so it costs no attempt.
            running.update(status=Status.QUEUED, attempts=F("attempts") - 1)
        raise
    count_recording(queue=queue, outcome=outcome, stages_s=stages_s)
    logger.info("Analysed", extra={"fields": {"recording": str(recording.pk)}})


def _claim(recording_id: UUID | str) -> Recording | None:
    claimed = Recording.objects.filter(pk=recording_id, status=Status.QUEUED).update(
        status=Status.RUNNING, status_at=timezone.now(), attempts=F("attempts") + 1
    )
    with_check = Recording.objects.select_related("heart_check")
    return only_row(with_check.filter(pk=recording_id)) if claimed else None


def _screen(recording: Recording) -> tuple[str, dict[str, float]]:
    """The outcome, and the seconds that each stage took."""
    stages_s = {}
    if recording.analysis_id is None:
        stages_s["wait"] = max((recording.status_at - recording.created_at).total_seconds(), 0)
    started = time.perf_counter()
    version, model = live_model(recording.assigned_source_id)
    age_group = recording.heart_check.age_group
    with local_path(recording.original) as path:
        stages_s["fetch"] = time.perf_counter() - started
        heard = hear(
            path,
            copy_rate_hz=DECODED_RATE_HZ,
            age_group=age_group or None,
            model_key=version.sha256,
            model=model,
        )
    stages_s |= {"decode": heard.decode_s, "engine": heard.engine_s}
    started = time.perf_counter()
    copy_name = recording.file_name(DECODED_PART)
    # A new model may judge another channel than the one in the copy.
    if recording.analysis and recording.analysis.result.get("channel") != heard.screening.channel:
        recording.decoded.delete(save=False)
    if not recording.decoded:
        recording.decoded = default_storage.save(copy_name, ContentFile(heard.copy_flac))
    elapsed_s = heard.decode_s + heard.engine_s
    if not save_analysis(
        recording=recording,
        version=version,
        screening=heard.screening,
        elapsed_s=elapsed_s,
        age_group=age_group,
    ):
        default_storage.delete(copy_name)
    return heard.screening.outcome.value, stages_s | {"save": time.perf_counter() - started}


@transaction.atomic
def save_analysis(
    *,
    recording: Recording,
    version: ModelVersion,
    screening: Screening,
    elapsed_s: float = 0,
    age_group: str | None = None,
) -> Analysis | None:
    """Make `screening` the recording's answer. None if the recording was erased meanwhile.

    `age_group` is the one that it was judged for: by default, the check's.
    """
    heart_check = lock_check(recording.heart_check_id)
    if heart_check is None or recording.pk not in (results := results_of(heart_check)):
        return None
    keys = {
        "recording": recording,
        "model_version": version,
        "age_group": heart_check.age_group if age_group is None else age_group,
    }
    values = {
        "outcome": screening.outcome.value,
        "finding": screening.finding.value,
        "heart_rate_bpm": screening.heart_rate_bpm,
        "murmur_probability": screening.probabilities[Finding.MURMUR],
        "elapsed_s": elapsed_s,
        "feature_version": version.feature_version,
        "features": Analysis.pack_features(screening.features),
        "result": screening.as_dict(),
    }
    if results[recording.pk] is None:
        analysis, created = Analysis.objects.create(**keys, **values), True
        analysis.is_first = True
    else:
        analysis, created = Analysis.objects.get_or_create(**keys, defaults=values)
    is_for_new_age = recording.analysis and recording.analysis.age_group != analysis.age_group
    recording.heart_check, recording.analysis = heart_check, analysis
    recording.status, recording.status_at = Status.DONE, timezone.now()
    recording.error_code = recording.error = ""
    recording.save(
        update_fields=["analysis", "decoded", "status", "status_at", "error_code", "error"]
    )
    update_outcome(heart_check, results | {recording.pk: analysis.result})
    if analysis.age_group != heart_check.age_group:
        # The age was corrected while the engine was listening.
        analyse_for_new_age(heart_check)
    if created or is_for_new_age:
        for handler in hooks.after_analysis:
            handler(analysis)
    return analysis
