"""`/metrics`, for Prometheus. Any web process answers for the whole site."""

from collections.abc import Iterator
from contextlib import suppress
from hmac import compare_digest
from itertools import accumulate

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.db.models import Count, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from screening.celery import BROKER_ERRORS, Queue, waiting_count
from screening.core import counters
from screening.core.keys import hash_key
from screening.operations.health import parts_working
from screening.recordings.analysis.sweeper import pending_on


@login_not_required
@never_cache
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    given = hash_key(request.headers.get("Authorization", ""))
    expected = hash_key(f"Bearer {settings.METRICS_TOKEN}")
    if not settings.METRICS_TOKEN or not compare_digest(given, expected):
        raise Http404
    return HttpResponse(generate_latest(SiteCollector()), CONTENT_TYPE_LATEST)


class SiteCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        """A part that is down takes only its own metrics with it."""
        up = GaugeMetricFamily("lubdub_up", "Whether a part answers.", labels=["part"])
        for part, answers in parts_working().items():
            up.add_metric([part], answers)
        yield up
        with suppress(Error):
            yield from backlog()
        with suppress(*BROKER_ERRORS):
            totals = counters.totals()
            yield from (broker_messages(), outcomes(totals), stage_times(totals))


def backlog() -> Iterator[Metric]:
    """From the database, so it shows a worker that is connected but has stopped consuming."""
    depth = GaugeMetricFamily("lubdub_queue_depth", "Recordings not yet done.", labels=["queue"])
    oldest = GaugeMetricFamily(
        "lubdub_oldest_job_age_seconds", "The longest wait so far.", labels=["queue"]
    )
    for queue in (Queue.SCREENING, Queue.IMPORTS):
        # A retry moves `status_at`, and a re-analysis has an old `created_at`.
        since = "created_at" if queue == Queue.SCREENING else "status_at"
        found = pending_on(queue).aggregate(count=Count("*"), since=Min(since))
        now = timezone.now()
        depth.add_metric([queue], found["count"])
        oldest.add_metric([queue], (now - (found["since"] or now)).total_seconds())
    yield from (depth, oldest)


def broker_messages() -> Metric:
    held = GaugeMetricFamily("lubdub_broker_messages", "Messages waiting.", labels=["queue"])
    for queue in Queue:
        held.add_metric([queue], waiting_count(queue))
    return held


def outcomes(totals: dict[tuple[str, ...], float]) -> Metric:
    counter = CounterMetricFamily(
        "lubdub_outcomes", "Recordings finished.", labels=["queue", "outcome"]
    )
    for (kind, *labels), total in sorted(totals.items()):
        if kind == "outcome":
            counter.add_metric(labels, total)
    return counter


def stage_times(totals: dict[tuple[str, ...], float]) -> Metric:
    histogram = HistogramMetricFamily(
        "lubdub_stage_seconds", "Time in each stage of an analysis.", labels=["queue", "stage"]
    )
    bounds = [*map(str, map(float, counters.BUCKETS_S)), "+Inf"]
    for (kind, *labels), total in sorted(totals.items()):
        if kind == "sum":
            counts = (totals.get(("bucket", *labels, str(n)), 0) for n in range(len(bounds)))
            histogram.add_metric(labels, list(zip(bounds, accumulate(counts), strict=True)), total)
    return histogram
