"""The guided check: symptoms, who it is for, getting ready, and the recorder."""

from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page, require_safe

from screening.recordings.analysis.browser_model import listener_json
from screening.recordings.forms import AboutForm, SymptomsForm
from screening.recordings.models import Check
from screening.recordings.results.advice.rules import FAILURES_BEFORE_STOPPING
from screening.recordings.results.wording import steps
from screening.recordings.results.wording.takes import Take, best_by_site, takes_of
from screening.recordings.uploading.drafts import check_or_draft, held_person, start_draft
from screening.recordings.views.refusals import require_form_methods


@login_not_required
@require_form_methods
def symptoms(request: HttpRequest) -> HttpResponse:
    form = SymptomsForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "recordings/guided/symptoms.html", {"form": form})
    if form.cleaned_data["warnings"]:
        return redirect("recordings:urgent")
    person = held_person(request, is_self=True)
    check_id = start_draft(request, person=person, symptoms=form.cleaned_data["symptoms"])
    return redirect("recordings:about", check_id)


@login_not_required
@require_form_methods
@never_cache
def about(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = check_or_draft(request, check_id)
    if not heart_check._state.adding:
        return redirect(heart_check)
    form = AboutForm(request, request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "recordings/guided/about.html", {"form": form})
    start_draft(
        request,
        check_id=check_id,
        person=form.person(),
        age_group=form.cleaned_data["age_group"],
        symptoms=heart_check.symptoms,
    )
    return redirect("recordings:ready", check_id)


@login_not_required
@require_safe
def ready(request: HttpRequest, check_id: UUID) -> HttpResponse:
    context = {"check": check_or_draft(request, check_id)}
    return render(request, "recordings/guided/ready.html", context)


@login_not_required
@require_safe
@never_cache
def record(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = check_or_draft(request, check_id)
    wanted = request.GET.get("next", "")
    is_local = url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    context = {
        "check": heart_check,
        "progress": _progress(heart_check),
        "finish_url": wanted if is_local else heart_check.get_absolute_url(),
        "most_failures": FAILURES_BEFORE_STOPPING,
        "stop_trying": steps.STOP_TRYING,
    }
    return render(request, "recordings/guided/record.html", context)


@login_not_required
@require_safe
@never_cache
def progress(request: HttpRequest, check_id: UUID) -> HttpResponse:
    return JsonResponse(_progress(check_or_draft(request, check_id)))


@login_not_required
@require_safe
@cache_control(no_cache=True)
@gzip_page
@conditional_page
def listener(request: HttpRequest) -> HttpResponse:
    return HttpResponse(listener_json(), "application/json")


def _progress(heart_check: Check) -> dict[str, Any]:
    """Whether each take was usable, but not what it held: the answer is given once, at the end."""
    takes = takes_of(heart_check)
    return {
        "pending": any(not take.outcome for take in takes),
        "takes": {str(take.recording.pk): _quality(take) for take in takes},
        "done": [site for site, take in best_by_site(takes).items() if take.is_usable],
    }


def _quality(take: Take) -> dict[str, Any]:
    cause = take.heard if take.remedy else ""
    return {"usable": take.is_usable, "cause": cause, "remedy": take.remedy}
