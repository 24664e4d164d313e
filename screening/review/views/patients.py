"""A clinician's own patients."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from screening.accounts.roles import Role, role_required
from screening.core.refusal import Refusal
from screening.recordings.models import Check
from screening.recordings.results.answers import advice_for
from screening.recordings.sources.naming import clinic_device_names
from screening.recordings.uploading.receiving import spend_upload
from screening.review.forms import PatientCheckForm
from screening.review.patients import lookup, patient_uploads
from screening.review.views.queue import PAGE_SIZE


@never_cache
@role_required(Role.CLINICIAN)
def patient_list(request: Any) -> HttpResponse:
    """The search is posted, to keep references out of addresses and so out of logs."""
    search = request.POST.get("search", "").replace("\0", "").strip()[:100]
    found = lookup.patients_of(request.user).filter(reference__icontains=search)
    page = Paginator(found, PAGE_SIZE * (10 if search else 1)).get_page(request.GET.get("page"))
    return render(request, "review/patients.html", {"page": page, "search": search})


@require_safe
@never_cache
@role_required(Role.CLINICIAN)
def patient(request: Any, person_id: UUID) -> HttpResponse:
    person = get_object_or_404(lookup.patients_of(request.user), pk=person_id)
    checks = list(lookup.checks_of(person))
    pending = [each for check in checks for each in check.recordings.all() if each.is_pending]
    advised = [(check, advice_for(check).step) for check in checks]
    context = {"patient": person, "checks": advised, "pending": pending[-1] if pending else None}
    return render(request, "review/patient.html", context)


@never_cache
@role_required(Role.CLINICIAN)
def new_check(request: Any, person_id: UUID | None = None) -> HttpResponse:
    initial = {}
    if person_id:
        person = get_object_or_404(lookup.patients_of(request.user), pk=person_id)
        initial = {"reference": person.reference, "age_group": person.age_group}
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = PatientCheckForm(*sent, initial=initial)
    status = 400 if form.is_bound else 200
    near = None
    if form.is_valid():
        try:
            if form.cleaned_data["same_patient"] is None:
                reference = form.cleaned_data["reference"]
                lookup.refuse_near_match(clinician=request.user, reference=reference)
            if "record" in request.POST:
                return _start_recording(request, form.cleaned_data)
            spend_upload(request)
            added = patient_uploads.add_patient_check(
                clinician=request.user, fields=form.cleaned_data
            )
        except Refusal as refusal:
            form.add_error(None, str(refusal))
            status = refusal.status
            near = refusal.patient if isinstance(refusal, lookup.NearMatch) else None
        else:
            return redirect("review:patient", added.person_id)
    context = {"form": form, "near": near, "device_names": clinic_device_names()}
    return render(request, "review/new_check.html", context, status=status)


new_check.max_body_bytes = patient_uploads.MAX_BODY_BYTES  # type: ignore[attr-defined]


@transaction.atomic
def _start_recording(request: Any, fields: dict[str, Any]) -> HttpResponse:
    heart_check = patient_uploads.start_check(clinician=request.user, fields=fields)
    finish = urlencode({"next": reverse("review:patient", args=[heart_check.person_id])})
    return redirect(f"{reverse('recordings:record', args=[heart_check.pk])}?{finish}")


@require_POST
@role_required(Role.CLINICIAN)
def open_check(request: Any, check_id: UUID) -> HttpResponse:
    heart_check = get_object_or_404(Check, pk=check_id, person__owner=request.user)
    return redirect(lookup.open_for_labelling(heart_check=heart_check))
