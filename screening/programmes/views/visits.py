"""The pages that record: the screening day and the bulk upload. Both work through the API."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from screening.programmes import access
from screening.programmes.choices import SITES
from screening.programmes.forms import PatientForm
from screening.programmes.rosters.consents import TO_SCREENING, TO_TRAINING
from screening.programmes.views.shared import page, team_page
from screening.programmes.visits.file_names import MAX_FILES
from screening.programmes.visits.recording import SITTING
from screening.recordings.choices import WARNING_SYMPTOMS, Symptom
from screening.recordings.results.advice.rules import FAILURES_BEFORE_STOPPING
from screening.recordings.results.wording.steps import EMERGENCY
from screening.review.forms import ACCEPTED_FILES

# Tells every page to load the script that clears this device at sign-out.
DAY_COOKIE, DAY_COOKIE_AGE_S = "screening_day", 365 * 24 * 3600
SITTING_MS = f"{SITTING.total_seconds() * 1000:.0f}"


@team_page
@require_safe
@ensure_csrf_cookie
def day(request: Any, programme_id: UUID) -> HttpResponse:
    """It is kept on the device, so it holds no patient: they come from the API."""
    response = page(
        request,
        "day/page",
        access.own_programme(request.user, programme_id),
        symptoms=[(each, each in WARNING_SYMPTOMS) for each in Symptom],
        emergency=EMERGENCY,
        most_tries=FAILURES_BEFORE_STOPPING,
        to_screening=TO_SCREENING,
        to_training=TO_TRAINING,
        form=PatientForm(),
        sitting_ms=SITTING_MS,
    )
    is_secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(DAY_COOKIE, "1", DAY_COOKIE_AGE_S, secure=is_secure, samesite="Lax")
    return response


@login_not_required
@require_safe
@cache_control(no_cache=True)
def script(request: Any, name: str) -> HttpResponse:
    """A worker is ruled by its own address, so these load static scripts from the day's folder."""
    return render(request, f"programmes/day/{name}.js", content_type="text/javascript")


@team_page
@require_safe
@ensure_csrf_cookie
def upload(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    devices = programme.devices.filter(is_retired=False)
    return page(
        request,
        "upload",
        programme,
        devices=devices,
        sites=SITES,
        most_files=MAX_FILES,
        sitting_ms=SITTING_MS,
        accepted=ACCEPTED_FILES,
    )
