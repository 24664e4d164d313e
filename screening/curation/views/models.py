from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from screening.accounts.roles import account_of
from screening.core.refusal import Refusal
from screening.curation.choices import Kind
from screening.curation.dashboards import model_pages
from screening.curation.dashboards.source_cards import source_cards
from screening.curation.forms import PolicyForm
from screening.curation.jobs import lifecycle
from screening.curation.models import Policy
from screening.curation.retraining import promotion
from screening.curation.retraining.upgrade import outdated_live_versions
from screening.curation.views.shared import PAGE_METHODS, for_curators, showing_refusals
from screening.recordings.analysis.model_versions import live_model

RUNS_SHOWN, VERSIONS_SHOWN = 5, 200


@require_http_methods(PAGE_METHODS)
@for_curators
def versions(request: HttpRequest) -> HttpResponse:
    posted = request.POST if request.method == "POST" else None
    form = PolicyForm(posted, initial={"promotion": Policy.current().promotion})
    if form.is_valid():
        promotion.set_promotion(actor=account_of(request), **form.cleaned_data)
        messages.success(request, "Saved.")
        return redirect(request.path)
    context = {
        "live": live_model()[0],
        "cards": source_cards(),
        "is_upgrading": outdated_live_versions().exists(),
        "serving": model_pages.serving_versions(),
        "versions": model_pages.all_versions()[:VERSIONS_SHOWN],
        "form": form,
        "jobs": lifecycle.listed_jobs().filter(kind=Kind.RETRAIN)[:RUNS_SHOWN],
    }
    return render(request, "curation/models.html", context)


@require_http_methods(PAGE_METHODS)
@for_curators
def version(request: HttpRequest, version_id: int) -> HttpResponse:
    shown = get_object_or_404(model_pages.all_versions(), pk=version_id)
    if request.method == "POST":
        with showing_refusals(request):
            step = request.POST.get("step", "")
            promotion.take_step(step=step, version=shown, actor=account_of(request))
            messages.success(request, f"Done. The live model is {live_model(shown.source)[0]}.")
        return redirect(request.path)
    pictures = model_pages.SOURCE_PICTURES if shown.source else model_pages.PICTURES
    context = {"version": shown, "pictures": pictures, **model_pages.details_of(shown)}
    return render(request, "curation/version.html", context)


@require_safe
@for_curators
def picture(request: HttpRequest, version_id: int, name: str) -> HttpResponse:
    shown = get_object_or_404(model_pages.all_versions(), pk=version_id)
    try:
        return model_pages.picture_response(shown, name)
    except Refusal as refusal:
        return render(request, "refused.html", {"refusal": refusal}, status=refusal.status)
