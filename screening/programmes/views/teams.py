"""The list of programmes, and one's team, devices and settings."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q
from django.forms.models import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from screening.accounts.roles import has_role, role_required
from screening.programmes import access
from screening.programmes.choices import AT_REST
from screening.programmes.forms import DeviceForm, MemberForm, ProgrammeForm
from screening.programmes.models import Programme
from screening.programmes.teams import devices, members, programmes
from screening.programmes.views.shared import page, posted, refusals_in, team_page

FORMS = {"member": MemberForm, "device": DeviceForm, "settings": ProgrammeForm}


@team_page
@require_safe
def home(request: Any) -> HttpResponse:
    listed = access.listed_programmes(request.user).annotate(
        people=Count("patients"),
        to_do=Count("patients", filter=~Q(patients__stage__in=AT_REST)),
        is_own=Exists(request.user.memberships.filter(programme=OuterRef("pk"))),
    )
    may_start = has_role(request.user, *access.STARTING_ROLES)
    return page(request, "home", None, programmes=listed.order_by("name"), may_start=may_start)


@team_page
@role_required(*access.STARTING_ROLES)
def start(request: Any) -> HttpResponse:
    form = ProgrammeForm(posted(request))
    if form.is_valid():
        with refusals_in(form):
            return redirect(programmes.start_programme(actor=request.user, **form.cleaned_data))
    return page(request, "start", None, form=form)


@team_page
@require_safe
def team(request: Any, programme_id: UUID) -> HttpResponse:
    return _team_page(request, access.listed_programme(request.user, programme_id))


@team_page
@require_POST
def change_team(request: Any, programme_id: UUID) -> HttpResponse:
    programme, actor = access.coordinated_programme(request.user, programme_id), request.user
    if "remove" in request.POST:
        member = access.find(programme.members.all(), _id(request.POST["remove"]))
        members.remove_member(member=member, actor=actor)
        if member.user == actor:
            return redirect("programmes:home")
    elif "retire" in request.POST:
        device = access.find(programme.devices.all(), _id(request.POST["retire"]))
        devices.retire_device(device=device, actor=actor)
    elif (name := request.POST.get("form")) in FORMS:
        form = FORMS[name](request.POST, prefix=name)
        if form.is_valid():
            with refusals_in(form):
                _save(request, programme, form)
        if form.errors:
            programme.refresh_from_db()
            return _team_page(request, programme, **{f"{name}_form": form})
    return redirect("programmes:team", programme.pk)


@team_page
def erase(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.coordinated_programme(request.user, programme_id)
    if request.POST.get("name", "").strip().casefold() == programme.name.casefold():
        programmes.erase_programme(programme=programme, actor=request.user)
        messages.success(request, _("The programme is closed, and its records are being erased."))
        return redirect("programmes:home")
    return page(request, "erase", programme, is_mistyped=request.method == "POST")


def _id(text: str) -> UUID:
    try:
        return UUID(text)
    except ValueError:
        raise Http404 from None


def _save(request: Any, programme: Programme, form: forms.Form) -> None:
    given = {"programme": programme, "actor": request.user, **form.cleaned_data}
    if isinstance(form, MemberForm):
        members.add_member(**given)
        messages.success(request, _("They are in the team. Anyone new gets a link by email."))
    elif isinstance(form, DeviceForm):
        devices.add_device(**given)
    else:
        programmes.change_programme(**given)
        messages.success(request, _("The settings are saved."))


def _team_page(request: Any, programme: Programme, **bound: forms.Form) -> HttpResponse:
    initial = {"settings": model_to_dict(programme)}
    blank = {
        f"{name}_form": form(prefix=name, initial=initial.get(name)) for name, form in FORMS.items()
    }
    team = list(members.team_of(programme))
    return page(
        request,
        "team",
        programme,
        members=team,
        devices=programme.devices.filter(is_retired=False),
        is_coordinator=access.is_coordinator(request.user, programme),
        is_outsider=all(each.user != request.user for each in team),
        **blank | bound,
    )
