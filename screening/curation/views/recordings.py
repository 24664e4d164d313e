from uuid import UUID

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from screening.accounts.roles import account_of, role_required
from screening.core.counting import CappedPaginator
from screening.core.refusal import Refusal
from screening.curation.choices import Action
from screening.curation.forms import ActionForm, ChoiceOfRecordingsForm
from screening.curation.methods.method_features import features_job
from screening.curation.quality.browsing import RecordingFilter, described
from screening.curation.quality.bulk_actions import apply_action
from screening.curation.quality.history import history_of
from screening.curation.roles import FEATURE_READERS
from screening.curation.views.shared import PAGE_METHODS, for_curators, showing_refusals
from screening.recordings.access import readable_recording
from screening.recordings.models import Recording

PAGE_SIZE = 50


@require_http_methods(PAGE_METHODS)
@for_curators
def browse(request: HttpRequest) -> HttpResponse:
    found = RecordingFilter(request.GET, Recording.objects.all())
    # A filter that was not understood must match nothing, or an action would reach too far.
    matching = found.qs if found.is_valid() else Recording.objects.none()
    form = ActionForm(request.POST if request.method == "POST" else None)
    choice = ChoiceOfRecordingsForm(request.POST)
    if form.is_valid() and choice.is_valid():
        if choice.cleaned_data["everything"]:
            _act(request, form, matching)
        elif ids := choice.cleaned_data["recordings"]:
            _act(request, form, Recording.objects.filter(pk__in=ids))
        else:
            messages.warning(request, "Tick some recordings first.")
        return redirect(request.get_full_path())
    ids = matching.order_by("-created_at").values_list("pk", flat=True)
    page = CappedPaginator(ids, PAGE_SIZE).get_page(request.GET.get("page"))
    rows = described(Recording.objects.filter(pk__in=list(page)))
    context = {"filter": found, "page": page, "recordings": rows, "form": form}
    return render(request, "curation/browse.html", context)


@require_http_methods(PAGE_METHODS)
@for_curators
def recording(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    row = Recording.objects.filter(pk=recording_id)
    shown = get_object_or_404(described(row))
    form = ActionForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        _act(request, form, row)
        return redirect(request.path)
    context = {"recording": shown, "history": history_of(shown), "form": form}
    return render(request, "curation/recording.html", context)


@require_http_methods(PAGE_METHODS)
@role_required(*FEATURE_READERS)
def features(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    """Posting tries again after a failure."""
    try:
        heard = readable_recording(request, recording_id)
        job = features_job(recording=heard, again=request.method == "POST")
    except Refusal as refusal:
        return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)
    if request.method == "POST":
        return redirect(request.path)
    return render(request, "curation/features.html", {"job": job, "recording": heard})


def _act(request: HttpRequest, form: ActionForm, recordings: QuerySet[Recording]) -> None:
    actor = account_of(request)
    assert actor is not None
    with showing_refusals(request):
        count = apply_action(recordings=recordings, actor=actor, **form.cleaned_data)
        noun = "recording" if count == 1 else "recordings"
        action = Action(form.cleaned_data["action"]).label
        if count:
            messages.success(request, f"{action}: done for {count:,} {noun}.")
        else:
            messages.warning(
                request, f"{action}: nothing changed. It was done already, or cannot be."
            )
