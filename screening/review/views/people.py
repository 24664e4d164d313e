"""The person's own request for a review."""

from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from screening.core.refusal import Refusal
from screening.recordings import access
from screening.review.requests import request_review


@login_not_required
@require_POST
def ask(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    recording = heart_check.recordings.order_by("created_at").first()
    if recording is None:
        raise Http404
    try:
        request_review(heart_check=heart_check, note=request.POST.get("note", "").replace("\0", ""))
    except Refusal as refusal:
        messages.warning(request, str(refusal))
    else:
        messages.success(request, _("We have asked a clinician to listen."))
    return redirect(recording)


ask.is_translated = True  # type: ignore[attr-defined]
