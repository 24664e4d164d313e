"""One patient: their results, details, consent and data."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.forms.models import model_to_dict
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from screening.programmes import access, downloads
from screening.programmes.forms import ConsentForm, PatientForm
from screening.programmes.rosters import patients, privacy, stages
from screening.programmes.rosters.consents import record_consent
from screening.programmes.views.shared import page, posted, refusals_in, team_page
from screening.recordings.results.answers import answer_for


@team_page
@require_safe
def patient(request: Any, programme_id: UUID, patient_id: UUID) -> HttpResponse:
    found = access.own_patient(request.user, programme_id, patient_id)
    referrals = list(found.referrals.order_by("-created_at"))
    return page(
        request,
        "patient",
        found.programme,
        patient=found,
        answers=stages.answers_of(found),
        referrals=referrals,
        may_refer=all(each.is_concluded for each in referrals),
        consents=found.consent_records.select_related("actor").reverse(),
        is_coordinator=access.is_coordinator(request.user, found.programme),
    )


@team_page
def details(request: Any, programme_id: UUID, patient_id: UUID | None = None) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    found = access.find(programme.patients.all(), patient_id) if patient_id else None
    form = PatientForm(posted(request), initial=model_to_dict(found) if found else None)
    if form.is_valid():
        given = {"actor": request.user, "is_different": "is_different" in request.POST}
        with refusals_in(form):
            if found:
                patients.change_patient(patient=found, **given, **form.cleaned_data)
                return redirect(found)
            added = patients.add_patient(programme=programme, **given, **form.cleaned_data)
            return redirect("programmes:consent", programme.pk, added.pk)
    return page(request, "details", programme, patient=found, form=form)


@team_page
def consent(request: Any, programme_id: UUID, patient_id: UUID) -> HttpResponse:
    found = access.own_patient(request.user, programme_id, patient_id)
    initial = {"to_screening": str(found.consent), "to_training": found.consent_to_training}
    form = ConsentForm(posted(request), initial=initial)
    if form.is_valid():
        record_consent(patient=found, actor=request.user, **form.cleaned_data)
        return redirect(found)
    return page(request, "consent", found.programme, patient=found, form=form)


@team_page
@require_POST
def download(request: Any, programme_id: UUID, patient_id: UUID) -> FileResponse:
    found = access.own_patient(request.user, programme_id, patient_id)
    access.require_coordinator(request.user, found.programme)
    return downloads.patient_file(found, request.user)


@team_page
def erase(request: Any, programme_id: UUID, patient_id: UUID) -> HttpResponse:
    found = access.own_patient(request.user, programme_id, patient_id)
    access.require_coordinator(request.user, found.programme)
    if request.method != "POST":
        return page(request, "erase_patient", found.programme, patient=found)
    privacy.erase_patient(patient=found, actor=request.user)
    messages.success(request, _("The patient and all their records are erased."))
    return redirect(found.programme)


@team_page
def erase_check(request: Any, programme_id: UUID, patient_id: UUID, check_id: UUID) -> HttpResponse:
    found = access.own_patient(request.user, programme_id, patient_id)
    access.require_coordinator(request.user, found.programme)
    heart_check = access.patients_check(found, check_id)
    if request.method != "POST":
        answer = answer_for(heart_check)
        return page(request, "erase_check", found.programme, patient=found, answer=answer)
    privacy.erase_patients_check(patient=found, heart_check=heart_check, actor=request.user)
    messages.success(request, _("The check is erased."))
    return redirect(found)
