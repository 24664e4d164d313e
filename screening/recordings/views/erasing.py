"""Deleting. Each page asks first, and only a POST deletes."""

from uuid import UUID

from allauth.account.decorators import reauthentication_required
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from screening.accounts.roles import account_of
from screening.recordings import access
from screening.recordings.models import Check
from screening.recordings.privacy.erasure import (
    erase_account,
    erase_check,
    erase_people,
    erase_recording,
)
from screening.recordings.uploading import drafts
from screening.recordings.views.refusals import require_form_methods, shows_refusals


@login_not_required
@require_form_methods
def delete_recording(request: HttpRequest, recording_id: UUID) -> HttpResponse:
    recording = access.own_recording(request, recording_id)
    heart_check = recording.heart_check
    if request.method != "POST":
        return _ask(request, _("Delete this recording?"), heart_check.get_absolute_url())
    erase_recording(recording=recording, actor=account_of(request))
    messages.success(request, _("The recording is deleted."))
    remains = Check.objects.filter(pk=heart_check.pk).exists()
    return redirect(heart_check if remains else "recordings:history")


@login_not_required
@require_form_methods
def delete_check(request: HttpRequest, check_id: UUID) -> HttpResponse:
    heart_check = access.own_check(request, check_id)
    if request.method != "POST":
        return _ask(request, _("Delete this check?"), heart_check.get_absolute_url())
    erase_check(heart_check=heart_check, actor=account_of(request))
    messages.success(request, _("The check is deleted."))
    return redirect("recordings:history")


@login_not_required
@require_form_methods
def delete_checks(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return _ask(request, _("Delete all your checks?"), reverse("recordings:history"), True)
    erase_people(people=access.own_people(request), actor=account_of(request))
    request.session.pop(drafts.SESSION_KEY, None)
    messages.success(request, _("All your checks are deleted."))
    return redirect("recordings:history")


@require_form_methods
@reauthentication_required
@shows_refusals
def delete_account(request: HttpRequest) -> HttpResponse:
    user = account_of(request)
    if user is None or request.method != "POST":
        question = _("Delete your account and all its checks?")
        return _ask(request, question, reverse("recordings:account"), True)
    erase_account(user=user)
    logout(request)
    messages.success(request, _("Your account and all its checks are deleted."))
    return redirect("recordings:home")


def _ask(request: HttpRequest, question: str, back_url: str, is_all: bool = False) -> HttpResponse:
    context = {"question": question, "back_url": back_url, "is_all": is_all}
    return render(request, "recordings/delete.html", context)
