"""The roster, and the report on it."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from screening.programmes import access
from screening.programmes.choices import Stage
from screening.programmes.models import CareReferral
from screening.programmes.referrals.recall import overdue
from screening.programmes.reports.figures import report_of
from screening.programmes.rosters import listing
from screening.programmes.views.shared import PAGE_SIZE, clean, page, team_page


@team_page
def roster(request: Any, programme_id: UUID) -> HttpResponse:
    """The search is posted, to keep names out of addresses and so out of logs."""
    programme = access.own_programme(request.user, programme_id)
    labels = {"": _("Everyone"), listing.TO_DO: _("Still to do"), **dict(Stage.choices)}
    stage = request.GET.get("stage") if request.GET.get("stage") in labels else ""
    group, search = clean(request.GET.get("group", "")), clean(request.POST.get("search", ""))
    counts = listing.counts(programme, group)
    patients = listing.listed(programme, stage=stage, group=group, search=search)
    return page(
        request,
        "roster",
        programme,
        page=Paginator(patients, PAGE_SIZE).get_page(request.GET.get("page")),
        filters=[
            (value, label, counts.of(value))
            for value, label in labels.items()
            if counts.of(value) or value in ("", stage)
        ],
        counts=counts,
        overdue=overdue(CareReferral.objects.filter(patient__programme=programme)).count(),
        stage=stage,
        group=group,
        search=search,
    )


@team_page
@require_safe
def report(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    group = clean(request.GET.get("group", ""))
    groups = listing.counts(programme).groups
    return page(
        request, "report", programme, report=report_of(programme, group), groups=groups, group=group
    )
