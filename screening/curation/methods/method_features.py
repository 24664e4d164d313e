"""One recording's features under each method. A worker measures them, since they need SciPy."""

from typing import Any

from processing.audio import AudioError
from processing.methods import list_methods, named_features
from processing.progress import Progress
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import decode
from screening.core.storage import local_path
from screening.curation.choices import JobStatus, Kind
from screening.curation.jobs import lifecycle
from screening.curation.models import Job
from screening.recordings.models import Recording

# Enough for every method: each takes the sound down to its own rate.
RATE_HZ = 16_000


def features_job(*, recording: Recording, again: bool = False) -> Job:
    """The job that holds the features, which the first request starts."""
    if recording.analysis_id is None:
        raise Refusal("not_ready", "This recording has not been analysed.", status=409)
    if again:
        Job.objects.filter(recording=recording, status=JobStatus.FAILED).delete()
    job, is_new = Job.objects.get_or_create(recording=recording, defaults={"kind": Kind.FEATURES})
    if is_new:
        lifecycle.enqueue_job(job)
    return job


def run_features(job: Job, progress: Progress) -> dict[str, Any]:
    assert job.recording is not None
    try:
        with local_path(job.recording.original) as path:
            sound = decode(path, RATE_HZ)
    except AudioError as error:
        raise Refusal(error.code, str(error)) from error
    methods, measured = list_methods(), []
    for done, method in enumerate(methods):
        progress(f"Measuring with {method.name}", done, len(methods))
        # A list, because PostgreSQL does not keep the order of an object's keys.
        values = [{"name": k, "value": v} for k, v in named_features(sound, method).items()]
        measured.append({"name": method.name, "summary": method.summary, "features": values})
    return {"result": {"methods": measured}}
