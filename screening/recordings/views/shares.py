"""Making and revoking share links, and what their holder sees."""

from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from screening.accounts import audit
from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.forms import ShareForm
from screening.recordings.models import Check
from screening.recordings.results.answers import answer_for
from screening.recordings.results.playback import audio_response
from screening.recordings.results.sharing import open_share, revoke_share, share_check, share_url
from screening.recordings.views.refusals import require_form_methods, shows_refusals
from screening.recordings.views.results import answer_context, report_response


@login_not_required
@require_form_methods
@never_cache
@shows_refusals
def share(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    form = ShareForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        share_check(heart_check=heart_check, days=form.cleaned_data["days"])
        return redirect("recordings:share", check_id)
    links = [(link, share_url(link)) for link in heart_check.share_links.open()]
    links.sort(key=lambda pair: pair[0].created_at, reverse=True)
    context = {"check": heart_check, "form": form, "links": links}
    return render(request, "recordings/share.html", context)


@login_not_required
@require_POST
def revoke(request: HttpRequest, check_id: UUID, link_id: UUID) -> HttpResponse:
    links = access.own_check(request, check_id).share_links
    revoke_share(link=get_object_or_404(links.all(), pk=link_id))
    messages.success(request, _("That link no longer works."))
    return redirect("recordings:share", check_id)


@login_not_required
@require_safe
@never_cache
def shared(request: HttpRequest, token: str) -> HttpResponse:
    link = open_share(token)
    if link is None:
        return render(request, "recordings/share_ended.html", status=404)
    answer = answer_for(link.heart_check)
    context = answer_context(answer) | {"link": link, "token": token}
    response = render(request, "recordings/result/shared.html", context)
    response["X-Robots-Tag"] = "noindex"
    return response


@login_not_required
@require_safe
@shows_refusals
def shared_audio(request: HttpRequest, token: str, recording_id: UUID) -> HttpResponse:
    recording = get_object_or_404(_shared_check(token).recordings.all(), pk=recording_id)
    options = {name: request.GET.get(name) == "true" for name in ("cleaned", "small_speaker")}
    response = audio_response(request, recording, **options)
    audit.record(action="recording.listen", actor=account_of(request), target=recording, link=True)
    return response


@login_not_required
@require_safe
@never_cache
@shows_refusals
def shared_report(request: HttpRequest, token: str) -> HttpResponse:
    return report_response(request, _shared_check(token))


def _shared_check(token: str) -> Check:
    if link := open_share(token):
        return link.heart_check
    raise Http404
