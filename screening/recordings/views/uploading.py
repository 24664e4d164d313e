"""Taking files from the plain form, from the upload page's script and from the recorder."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from processing.audio import MAX_BYTES
from screening.accounts.roles import account_of
from screening.core.refusal import Refusal
from screening.recordings import access
from screening.recordings.forms import AboutForm, UploadForm
from screening.recordings.forms.uploading import MOST_FILES
from screening.recordings.models import Check, Recording
from screening.recordings.uploading.drafts import check_or_draft, drop_draft
from screening.recordings.uploading.examples import EXAMPLES
from screening.recordings.uploading.idempotency import request_key
from screening.recordings.uploading.receiving import spend_upload, uploaded_path
from screening.recordings.uploading.uploads import add_recording
from screening.recordings.views.refusals import require_form_methods

# With no account, the cookie is the only way back to a check, or to withdraw a consent.
VISITOR_COOKIE_AGE = timedelta(days=365)


@login_not_required
@require_form_methods
@never_cache
def upload(request: HttpRequest, check_id: UUID | None = None) -> HttpResponse:
    # Made before the first file is sent, in case the answer to that is lost on the way.
    access.visitor_of(request, create=account_of(request) is None)
    heart_check = check_or_draft(request, check_id) if check_id else None
    data = request.POST if request.method == "POST" else None
    form = UploadForm(data, request.FILES or None, initial={"site": request.GET.get("site")})
    about = None if heart_check else AboutForm(request, data)
    status = 400 if form.is_bound else 200
    if form.is_valid() and (about is None or about.is_valid()):
        stored, refused = _store(request, form, heart_check or _new_check(about))
        if stored:
            return _accepted(request, stored[-1], refused)
        for name, refusal in refused:
            form.add_error("audio", f"{name}: {refusal}" if len(refused) > 1 else str(refusal))
            status = refusal.status
    if form.is_bound and _is_script(request):
        errors = [*form.errors.values(), *(about.errors.values() if about else [])]
        return JsonResponse({"detail": " ".join(str(each[0]) for each in errors)}, status=status)
    context: dict[str, Any] = {"form": form, "about": about, "examples": EXAMPLES}
    context["ages"] = about.known_ages() if about else {}
    limits = {"max_bytes": MAX_BYTES, "most_files": MOST_FILES}
    return render(request, "recordings/upload.html", context | limits, status=status)


upload.max_body_bytes = 4 * MAX_BYTES  # type: ignore[attr-defined]


def _new_check(about: AboutForm | None) -> Check:
    assert about is not None
    return about.new_check()


def _store(
    request: HttpRequest, form: UploadForm, heart_check: Check
) -> tuple[list[Recording], list[tuple[str, Refusal]]]:
    """One bad file never stops the rest."""
    stored, refused, key = [], [], form.cleaned_data["attempt"]
    for audio in form.cleaned_data["audio"]:
        try:
            spend_upload(request)
            recording = add_recording(
                audio=uploaded_path(audio),
                name=audio.name,
                heart_check=heart_check,
                uploader=account_of(request),
                idempotency_key=request_key(request, key, uploaded_path(audio)),
                **form.details(),
            ).recording
        except Refusal as refusal:
            refused.append((audio.name, refusal))
        else:
            stored.append(recording)
            # A repeat belongs to the check that its first sending made.
            heart_check = access.own_check(request, recording.heart_check_id)
    return stored, refused


def _accepted(
    request: HttpRequest, recording: Recording, refused: list[tuple[str, Refusal]]
) -> HttpResponse:
    check_id = recording.heart_check_id
    drop_draft(request, check_id)
    if account_of(request) is None:
        request.session.set_expiry(int(VISITOR_COOKIE_AGE.total_seconds()))
    if _is_script(request):
        names = ("check", "add", "progress")
        urls = {name: reverse(f"recordings:{name}", args=[check_id]) for name in names}
        return JsonResponse({"id": recording.pk, "urls": urls}, status=201)
    for name, refusal in refused:
        messages.warning(request, f"{name}: {refusal}")
    return redirect("recordings:check", check_id)


def _is_script(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"
