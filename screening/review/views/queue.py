"""The queue, the workbench and a clinician's own answers."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_http_methods, require_safe

from screening.accounts.roles import Role, role_required
from screening.review import choices, workbench_text
from screening.review.api.inputs import SelectionSerializer
from screening.review.forms import ReaderNameForm
from screening.review.labels import readings
from screening.review.labels.findings import text_of
from screening.review.labels.overruling import overruled_labels
from screening.review.models import Case, Consultation, Label, Reading
from screening.review.queue import listing
from screening.review.queue.access import visible_to

PAGE_SIZE = 25
RECENT = timedelta(days=14)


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
    since = timezone.now() - RECENT
    overruled = overruled_labels(request.user).filter(recording__confirmed__confirmed_at__gt=since)
    context = {
        "page": page_of(request, listing.listed(selection, request.user)),
        "counts": counts,
        "kinds": [(kind, choices.KIND_CHOICES[kind], n) for kind, n in counts.kinds.items() if n],
        "selection": selection,
        "is_filtered": selection != listing.Selection(),
        "filters": dict(filters.fields),
        "overruled": overruled.values("reading").distinct().count(),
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
            "combinable": choices.COMBINABLE,
            "words": workbench_text.words(),
        },
        "findings": workbench_text.FINDING_KEYS,
        "timings": choices.TIMING_CHOICES,
        "grades": choices.GRADE_CHOICES,
        "causes": choices.SuspectedCause.choices,
        "steps": choices.Step.choices,
    }
    return render(request, "review/workbench.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@role_required(Role.CLINICIAN)
def history(request: Any) -> HttpResponse:
    """A reader's answers and questions, and the name that goes with them."""
    reader = request.user
    form = ReaderNameForm(request.POST if request.method == "POST" else None, instance=reader)
    if form.is_valid():
        form.instance.save(update_fields=["name"])
        messages.success(request, _("Your name is saved."))
        return redirect("review:history")
    own = readings.history_of(reader)
    overruled = overruled_labels(reader)
    if only_overruled := "overruled" in request.GET:
        own = own.filter(pk__in=overruled.values("reading"))
    page = page_of(request, own)
    lost = overruled.filter(reading__in=[reading.pk for reading in page])
    winners = {label.pk: label.recording.confirmed.label for label in lost}
    asked = Consultation.objects.filter(asked_by=reader, created_at__gt=timezone.now() - RECENT)
    context = {
        "page": page,
        "rows": [(reading, _heard(reading, winners)) for reading in page],
        "only_overruled": only_overruled,
        "consultations": asked.select_related("case").order_by("-pk")[:PAGE_SIZE],
        "form": form,
    }
    return render(request, "review/history.html", context, status=400 if form.errors else 200)


def _heard(reading: Reading, winners: dict[int, Label]) -> list[tuple[str, str]]:
    """At each site, what the reader heard and what was confirmed in its place, if anything."""
    return [
        (
            text_of(each.all_findings),
            text_of(winners[each.pk].all_findings) if each.pk in winners else "",
        )
        for each in reading.labels.all()
    ]
