"""The queue, the workbench and a clinician's own answers."""

from typing import Any
from uuid import UUID

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from screening.accounts.roles import Role, role_required
from screening.review import choices, workbench_text
from screening.review.api.inputs import SelectionSerializer
from screening.review.labels import readings
from screening.review.models import Case
from screening.review.queue import listing
from screening.review.queue.access import visible_to

PAGE_SIZE = 25


def page_of(request: Any, rows: QuerySet[Any]) -> Page:
    """Counts only far enough to know whether another page follows."""
    asked = request.GET.get("page", "")[:5]
    number = max(int(asked), 1) if asked.isdecimal() else 1
    return Paginator(rows[: number * PAGE_SIZE + 1], PAGE_SIZE).get_page(number)


@require_safe
@never_cache
@role_required(Role.CLINICIAN, Role.ADMINISTRATOR)
def home(request: Any) -> HttpResponse:
    filters = SelectionSerializer(data=request.GET)
    selection = filters.selection if filters.is_valid() else listing.Selection()
    counts = listing.counts(request.user)
    context = {
        "page": page_of(request, listing.listed(selection, request.user)),
        "counts": counts,
        "kinds": [(kind, choices.KIND_CHOICES[kind], n) for kind, n in counts.kinds.items() if n],
        "selection": selection,
        "is_filtered": selection != listing.Selection(),
        "filters": dict(filters.fields),
    }
    return render(request, "review/home.html", context)


@require_safe
@never_cache
@ensure_csrf_cookie
@role_required(Role.CLINICIAN)
def workbench(request: Any, case_id: UUID | None = None) -> HttpResponse:
    """Opening the page leases nothing. Its script does that, through the API."""
    if case_id:
        get_object_or_404(visible_to(request.user, Case.objects.all()), pk=case_id)
    filters = SelectionSerializer(data=request.GET)
    context = {
        "case_id": case_id,
        "start": {
            "selection": filters.validated_data if filters.is_valid() else {},
            "words": workbench_text.words(),
        },
        "findings": workbench_text.FINDING_KEYS,
        "timings": choices.TIMING_CHOICES,
        "grades": choices.GRADE_CHOICES,
        "causes": choices.SuspectedCause.choices,
        "steps": choices.Step.choices,
    }
    return render(request, "review/workbench.html", context)


@require_safe
@role_required(Role.CLINICIAN)
def history(request: Any) -> HttpResponse:
    page = page_of(request, readings.history_of(request.user))
    return render(request, "review/history.html", {"page": page})
