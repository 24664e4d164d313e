"""The guided check: a few questions and the recorder, on one page."""

import io
from typing import Any
from urllib.parse import urlsplit
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page, require_safe

from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.analysis.browser_model import listener_json
from screening.recordings.forms import AboutForm, DetailsForm, SymptomsForm
from screening.recordings.models import Check
from screening.recordings.results.advice.before_sending import steps_before_sending
from screening.recordings.results.advice.rules import FAILURES_BEFORE_STOPPING, advise
from screening.recordings.results.answers import situation_of
from screening.recordings.results.wording import steps
from screening.recordings.results.wording.spots import FIGURES
from screening.recordings.results.wording.steps import Level
from screening.recordings.results.wording.takes import Take, best_by_site, takes_of
from screening.recordings.uploading.drafts import check_or_draft, held_person, start_draft
from screening.recordings.views.refusals import require_form_methods

LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "::1")


@login_not_required
@require_form_methods
@never_cache
def symptoms(request: HttpRequest) -> HttpResponse:
    """The recorder for a new check. It holds no id or token, so a stored copy works offline.

    Posting symptoms here starts a draft instead, which `about` and `record` carry on.
    """
    form = SymptomsForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        about = AboutForm(request)
        is_returning = about.choose_last_person()
        context = {"about": about, "ages": about.known_ages(), "is_returning": is_returning}
        return _recorder(request, context | {"add_url": reverse("recordings:upload")})
    if form.cleaned_data["warnings"]:
        return redirect("recordings:urgent")
    person = held_person(request, is_self=True)
    check_id = start_draft(request, person=person, symptoms=form.cleaned_data["symptoms"])
    return redirect("recordings:about", check_id)


@login_not_required
@require_form_methods
@never_cache
def about(request: HttpRequest, check_id: UUID) -> HttpResponse:
    """Changes the age and symptoms of a check, or of a draft."""
    heart_check = check_or_draft(request, check_id)
    data = request.POST if request.method == "POST" else None
    ticked = heart_check.symptoms
    initial = {"age_group": heart_check.age_group, "warnings": ticked, "symptoms": ticked}
    is_draft = heart_check._state.adding
    form = AboutForm(request, data) if is_draft else DetailsForm(data, initial=initial)
    if not form.is_valid():
        context = {"about": form, "check": heart_check, "is_draft": is_draft}
        return render(request, "recordings/guided/about.html", context)
    if isinstance(form, AboutForm):
        new = form.new_check()
        start_draft(
            request,
            check_id=check_id,
            person=new.person,
            age_group=new.age_group,
            symptoms=[*ticked, *new.symptoms],
        )
        return redirect("recordings:ready", check_id)
    form.apply_to(heart_check)
    messages.success(request, _("Saved. The advice takes it into account."))
    return redirect(heart_check)


@login_not_required
@require_safe
def ready(request: HttpRequest, check_id: UUID) -> HttpResponse:
    """The recorder itself now says how to get ready."""
    return record(request, check_id)


@login_not_required
@require_safe
@never_cache
def record(request: HttpRequest, check_id: UUID) -> HttpResponse:
    """The recorder for further spots of a check."""
    heart_check = check_or_draft(request, check_id)
    wanted = request.GET.get("next", "")
    is_local = url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
    context = {
        "check": heart_check,
        "progress": _progress(heart_check),
        "add_url": reverse("recordings:add", args=[check_id]),
        "finish_url": wanted if is_local else heart_check.get_absolute_url(),
    }
    return _recorder(request, context)


def _recorder(request: HttpRequest, context: dict[str, Any]) -> HttpResponse:
    shared = {
        "progress": {"takes": {}, "done": []},
        "figures": FIGURES,
        "most_failures": FAILURES_BEFORE_STOPPING,
        "early_steps": steps_before_sending(),
        "stop_trying": steps.STOP_TRYING,
        "phone_can_reach": urlsplit(settings.SITE_URL).hostname not in LOOPBACK_HOSTS,
    }
    return render(request, "recordings/guided/record.html", shared | context)


@login_not_required
@require_safe
@never_cache
def session(request: HttpRequest) -> HttpResponse:
    """What the recorder needs just before it sends: its page may be days old."""
    access.visitor_of(request, create=account_of(request) is None)
    return JsonResponse({"csrf": get_token(request)})


@login_not_required
@require_safe
@cache_control(max_age=3600)
def phone_code(request: HttpRequest) -> HttpResponse:
    """A QR code of the recorder's address, for going on by phone."""
    from qrcode import make
    from qrcode.image.svg import SvgPathFillImage

    svg = io.BytesIO()
    make(settings.SITE_URL + reverse("recordings:start"), image_factory=SvgPathFillImage).save(svg)
    return HttpResponse(svg.getvalue(), "image/svg+xml")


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
    """Whether each take was usable, but not what it held: the answer is given once, at the end.

    `pressing` says that there is advice which should not wait for a better take.
    """
    takes = takes_of(heart_check)
    recordings = [take.recording for take in takes]
    return {
        "pending": any(not take.outcome for take in takes),
        "pressing": advise(situation_of(heart_check, recordings)).step.level >= Level.WEEK,
        "takes": {str(take.recording.pk): _quality(take) for take in takes},
        "done": [site for site, take in best_by_site(takes).items() if take.is_usable],
    }


def _quality(take: Take) -> dict[str, Any]:
    cause = take.heard if take.remedy else ""
    return {"usable": take.is_usable, "cause": cause, "remedy": take.remedy}
