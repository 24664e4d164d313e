from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from screening.curation.choices import JobStatus, Kind, Verdict
from screening.curation.dashboards.balance import balance
from screening.curation.dashboards.monitoring import monitoring
from screening.curation.jobs import lifecycle
from screening.curation.models import Candidate
from screening.curation.quality.browsing import SUSPECTS, suspect_counts
from screening.curation.views.shared import for_curators
from screening.recordings.analysis.model_versions import live_model

JOBS_SHOWN = 5
SUSPICIONS = {
    "wrong_label": "A forest that never saw the person confidently hears something else.",
    "outlier": "It seldom shares a leaf of the forest with others of its label.",
    "copy": "The same sound, perhaps re-encoded. Only the first is trained or tested on.",
    "starter_copy": "The starter knows it already, so it does not count twice.",
}


@require_safe
@for_curators
def home(request: HttpRequest) -> HttpResponse:
    context = {
        "balance": balance(),
        "live": live_model()[0],
        "awaiting": Candidate.objects.filter(verdict=Verdict.AWAITING_APPROVAL).only("pk").first(),
        "jobs": lifecycle.listed_jobs()[:JOBS_SHOWN],
    }
    return render(request, "curation/home.html", context)


@require_safe
@for_curators
def quality(request: HttpRequest) -> HttpResponse:
    inspections = lifecycle.listed_jobs().filter(kind=Kind.INSPECT)
    context = {
        "suspects": [
            {"kind": kind, "title": SUSPECTS[kind], "about": SUSPICIONS[kind], "count": count}
            for kind, count in suspect_counts().items()
        ],
        "latest": inspections.filter(status=JobStatus.DONE).first(),
        "jobs": inspections[:JOBS_SHOWN],
    }
    return render(request, "curation/quality.html", context)


@require_safe
@for_curators
def monitor(request: HttpRequest) -> HttpResponse:
    summary = monitoring()
    busiest = max(week["recordings"] for week in summary["weeks"])
    return render(request, "curation/monitoring.html", summary | {"busiest": busiest or 1})
