"""Giving a check to research, and taking it back."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from screening.recordings import access
from screening.recordings.choices import ConsentBasis, Purpose
from screening.recordings.forms import ConsentForm
from screening.recordings.privacy.consents import agree, withdraw_consent
from screening.recordings.views.refusals import require_form_methods, shows_refusals


@login_not_required
@require_form_methods
@never_cache
@shows_refusals
def consent(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    form = ConsentForm(heart_check, request.POST if request.method == "POST" else None)
    if form.is_valid():
        for purpose in form.chosen():
            basis = ConsentBasis(form.cleaned_data["basis"])
            agree(heart_check=heart_check, purpose=purpose, basis=basis)
        messages.success(request, _("Thank you. You can withdraw here at any time."))
        return redirect("recordings:consent", check_id)
    context = {
        "check": heart_check,
        "form": form,
        "consents": heart_check.consents.order_by("-given_at"),
        "retention_days": settings.ANON_RETENTION_DAYS,
    }
    return render(request, "recordings/consent.html", context)


@login_not_required
@require_POST
def withdraw(request: HttpRequest, check_id: UUID, purpose: str) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    if purpose not in Purpose.values:
        raise Http404
    withdraw_consent(heart_check=heart_check, purpose=Purpose(purpose))
    messages.success(request, _("Your consent is withdrawn."))
    return redirect("recordings:consent", check_id)
