"""The home page, the examples, and the pages that only tell."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from processing.vocabulary import AgeGroup
from screening.recordings.models import Check
from screening.recordings.results.playback import ranged_response
from screening.recordings.results.wording.trust import trust_in
from screening.recordings.uploading.drafts import held_person
from screening.recordings.uploading.examples import EXAMPLES, add_simulated, example_wav
from screening.recordings.uploading.receiving import spend_upload
from screening.recordings.views.refusals import shows_refusals


@login_not_required
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    trusts = [trust_in(age_group=each) for each in (AgeGroup.ADULT, AgeGroup.CHILD)]
    context = {"trusts": trusts, "retention_days": settings.ANON_RETENTION_DAYS}
    return render(request, "recordings/home.html", context)


@login_not_required
@require_safe
def urgent(request: HttpRequest) -> HttpResponse:
    return render(request, "recordings/urgent.html")


@login_not_required
@require_safe
def privacy(request: HttpRequest) -> HttpResponse:
    context = {"retention_days": settings.ANON_RETENTION_DAYS}
    return render(request, "recordings/privacy.html", context)


@login_not_required
@require_safe
def examples(request: HttpRequest) -> HttpResponse:
    return render(request, "recordings/examples.html", {"examples": EXAMPLES})


@login_not_required
@require_safe
def example_audio(request: HttpRequest, name: str) -> HttpResponse:
    if name not in EXAMPLES:
        raise Http404
    return ranged_response(request, example_wav(name), "audio/wav")


@login_not_required
@require_POST
@shows_refusals
def example(request: HttpRequest, name: str) -> HttpResponse:
    if name not in EXAMPLES:
        raise Http404
    spend_upload(request)
    heart_check = Check(person=held_person(request))
    add_simulated(heart_check=heart_check, simulation=EXAMPLES[name].simulation)
    return redirect(heart_check)
