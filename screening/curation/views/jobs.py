from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from screening.accounts.roles import account_of
from screening.core.refusal import Refusal
from screening.curation.choices import JobStatus, Kind
from screening.curation.forms import ComparisonForm, ImportForm
from screening.curation.jobs import lifecycle
from screening.curation.jobs.downloads import file_response
from screening.curation.methods import comparison
from screening.curation.models import Job
from screening.curation.transfer import zip_import
from screening.curation.transfer.mappings import MappingForm
from screening.curation.views.shared import PAGE_METHODS, for_curators, showing_refusals

JOBS_SHOWN = 20
# Where each button is, to go back to if its job cannot start.
BUTTON_PAGES = {
    Kind.EXPORT.value: "curation:transfer",
    Kind.INSPECT.value: "curation:quality",
    Kind.RETRAIN.value: "curation:models",
}


# The token is checked after the role, because checking it stores the whole upload.
@csrf_exempt
@require_http_methods(PAGE_METHODS)
@for_curators
@csrf_protect
def transfer(request: HttpRequest) -> HttpResponse:
    form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
    if form.is_valid():
        try:
            return redirect(zip_import.upload_zip(actor=account_of(request), **form.cleaned_data))
        except Refusal as refusal:
            form.add_error("file", str(refusal))
    recent = lifecycle.listed_jobs().filter(kind__in=(Kind.IMPORT, Kind.EXPORT))[:JOBS_SHOWN]
    return render(request, "curation/transfer.html", {"form": form, "jobs": recent})


transfer.max_body_bytes = zip_import.MAX_ZIP_BYTES  # type: ignore[attr-defined]


@require_http_methods(PAGE_METHODS)
@for_curators
def methods(request: HttpRequest) -> HttpResponse:
    usual = {"methods": ["lubdub", "short-time-psd"], "classifier": "random-forest"}
    form = ComparisonForm(request.POST if request.method == "POST" else None, initial=usual)
    if form.is_valid():
        try:
            return redirect(
                comparison.start_comparison(actor=account_of(request), **form.cleaned_data)
            )
        except Refusal as refusal:
            form.add_error(None, str(refusal))
    recent = lifecycle.listed_jobs().filter(kind=Kind.COMPARE)[:JOBS_SHOWN]
    return render(request, "curation/methods.html", {"form": form, "jobs": recent})


@require_POST
@for_curators
def start(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in BUTTON_PAGES:
        raise Http404
    with showing_refusals(request):
        return redirect(lifecycle.start_job(kind=Kind(kind), actor=account_of(request)))
    return redirect(BUTTON_PAGES[kind])


@require_http_methods(PAGE_METHODS)
@for_curators
def job(request: HttpRequest, job_id: UUID) -> HttpResponse:
    shown = get_object_or_404(lifecycle.listed_jobs(), pk=job_id)
    if request.method != "POST":
        form = MappingForm(shown) if shown.status == JobStatus.PREVIEWED else None
        return render(request, "curation/job.html", {"job": shown, "form": form})
    with showing_refusals(request):
        if "confirm" in request.POST:
            update = request.POST["confirm"] != "new"
            zip_import.confirm_import(job=shown, actor=account_of(request), update=update)
        elif "map" in request.POST:
            _map(shown, MappingForm(shown, request.POST))
        elif "cancel" in request.POST:
            lifecycle.cancel_job(job=shown, actor=account_of(request))
    return redirect(shown)


def _map(shown: Job, form: MappingForm) -> None:
    if not form.is_valid():
        raise Refusal("invalid", "The preview has changed. Make your choices again.")
    unlabelled = form.cleaned_data["review_unlabelled"]
    zip_import.preview_again(job=shown, mapping=form.mapping(), review_unlabelled=unlabelled)


@require_safe
@for_curators
def job_file(request: HttpRequest, job_id: UUID, name: str) -> HttpResponseBase:
    shown = get_object_or_404(Job, pk=job_id)
    with showing_refusals(request):
        return file_response(job=shown, name=name, actor=account_of(request))
    return redirect(shown)
