"""Carrying a site's own models across an upgrade that changes the features."""

from contextlib import suppress
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from processing.inference.feature_columns import FEATURE_VERSION
from screening.core.refusal import Refusal
from screening.curation.choices import Kind
from screening.curation.jobs import lifecycle
from screening.curation.models import Job
from screening.recordings.models import ModelVersion

# After a run that failed or was cancelled.
TRY_AGAIN_AFTER = timedelta(hours=6)


def outdated_live_versions() -> QuerySet[ModelVersion]:
    live = ModelVersion.objects.filter(is_live=True).exclude(file="")
    return live.exclude(feature_version=str(FEATURE_VERSION))


def carry_models_over() -> None:
    """Start a run, which analyses the labelled recordings again and retrains on them."""
    if not outdated_live_versions().exists():
        return
    recent = Job.objects.filter(kind=Kind.RETRAIN, created_at__gt=timezone.now() - TRY_AGAIN_AFTER)
    if not recent.filter(options__feature_version=FEATURE_VERSION).exists():
        options = {"feature_version": FEATURE_VERSION}
        # A run that is already under way will do.
        with suppress(Refusal):
            lifecycle.enqueue_job(lifecycle.add_job(kind=Kind.RETRAIN, actor=None, options=options))
