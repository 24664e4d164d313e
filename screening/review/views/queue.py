"""The queue, the workbench and a clinician's own answers."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from screening.accounts.roles import Role, role_required
from screening.counting import CappedPaginator
from screening.review import choices, queue, readings, workbench_text
from screening.review.api.inputs import SelectionSerializer
from screening.review.models import Case

PAGE_SIZE = 50


@require_safe
@never_cache
@role_required(Role.CLINICIAN, Role.ADMINISTRATOR)
def home(request: Any) -> HttpResponse:
    filters = SelectionSerializer(data=request.GET)
    selection = filters.selection if filters.is_valid() else queue.Selection()
    counts = queue.counts()
    cases = CappedPaginator(queue.listed(selection, request.user), PAGE_SIZE)
    context = {
        "page": cases.get_page(request.GET.get("page")),
        "counts": counts,
        "kinds": [(kind, choices.KIND_CHOICES[kind], n) for kind, n in counts.kinds.items() if n],
        "selection": selection,
        "is_filtered": selection != queue.Selection(),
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
        get_object_or_404(Case, pk=case_id)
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
    own = CappedPaginator(readings.history_of(request.user), PAGE_SIZE)
    return render(request, "review/history.html", {"page": own.get_page(request.GET.get("page"))})
