from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from screening.accounts.roles import account_of
from screening.recordings import access, hooks
from screening.recordings.examples import EXAMPLES, add_simulated
from screening.recordings.forms import UploadForm
from screening.recordings.models import Check
from screening.recordings.receiving import spend_upload, uploaded_path
from screening.recordings.uploads import add_recording, new_check
from screening.refusal import Refusal


@login_not_required
def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    status = 400 if form.is_bound else 200
    if form.is_valid():
        audio = form.cleaned_data["audio"]
        try:
            spend_upload(request)
            added = add_recording(
                audio=uploaded_path(audio),
                name=audio.name,
                heart_check=_new_check(request),
                uploader=account_of(request),
                uploader_label=form.cleaned_data["uploader_label"],
            )
        except Refusal as refusal:
            form.add_error("audio", str(refusal))
            status = refusal.status
        else:
            return redirect(added.recording)
    examples = {name: title for name, (title, _) in EXAMPLES.items()}
    context = {"form": form, "examples": examples}
    return render(request, "recordings/upload.html", context, status=status)


@login_not_required
@require_POST
def example(request: HttpRequest, name: str) -> HttpResponse:
    if name not in EXAMPLES:
        raise Http404
    try:
        spend_upload(request)
    except Refusal as refusal:
        return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)
    added = add_simulated(heart_check=_new_check(request), simulation=EXAMPLES[name][1])
    return redirect(added.recording)


@login_not_required
@require_safe
@never_cache
def result(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    recording = access.own_recording(request, recording_id)
    context = {
        "recording": recording,
        "result": recording.analysis.result if recording.analysis else None,
        "panels": hooks.panels_for(request, recording.heart_check),
    }
    return render(request, "recordings/result.html", context)


def _new_check(request: HttpRequest) -> Check:
    return new_check(owner=account_of(request), visitor=access.visitor_of(request, create=True))
