from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from screening.accounts.roles import account_of
from screening.curation.dashboards import model_pages
from screening.curation.dashboards.source_cards import card_of, label_summaries
from screening.curation.source_forms import MergeForm, SourceForm
from screening.curation.views.shared import PAGE_METHODS, for_curators, showing_refusals
from screening.recordings.models import Source
from screening.recordings.sources.managing import change_source, merge_sources

VERSIONS_SHOWN = 50


@require_http_methods(PAGE_METHODS)
@for_curators
def source(request: HttpRequest, source_id: int) -> HttpResponse:
    shown, actor = get_object_or_404(Source, pk=source_id), account_of(request)
    if shown.merged_into_id:
        return redirect("curation:source", shown.merged_into_id)
    posted = request.POST if request.method == "POST" else None
    is_merge = "into" in request.POST
    form = SourceForm(None if is_merge else posted, source=shown)
    merge_form = MergeForm(posted if is_merge else None, source=shown)
    if form.is_valid() or merge_form.is_valid():
        with showing_refusals(request):
            if is_merge:
                into = merge_form.cleaned_data["into"]
                merge_sources(source=shown, into=into, actor=actor)
                messages.success(request, f"{shown} is now part of {into}.")
            else:
                change_source(source=shown, actor=actor, **form.changes())
                messages.success(request, "Saved. The next retraining uses these settings.")
        label_summaries.forget()
        return redirect(request.path)
    card = card_of(shown)
    context = {
        "card": card,
        "form": form,
        "merge_form": merge_form,
        "serving": [card.serving],
        "versions": model_pages.all_versions().filter(source=shown)[:VERSIONS_SHOWN],
    }
    return render(request, "curation/source.html", context)
