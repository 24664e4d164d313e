"""Filling a roster: from a file, with a preview, or from a clinician's own patients."""

from dataclasses import astuple
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from screening.accounts.roles import Role, role_required
from screening.core.refusal import Refusal
from screening.programmes import access
from screening.programmes.forms import RosterFileForm
from screening.programmes.models import Programme
from screening.programmes.rosters import importing, my_patients, reading
from screening.programmes.views.shared import page, posted, refusals_in, team_page
from screening.recordings.uploading.receiving import uploaded_path

ANSWERS = {"same": True, "different": False}
# Django takes at most 1,000 fields in a form.
MOST_CHOICES = 500
PREVIEW_LASTS_S = 24 * 3600


@team_page
def import_file(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    if "rows" in request.POST:
        return _confirm(request, programme)
    form = RosterFileForm(posted(request), request.FILES or None)
    if form.is_valid():
        with refusals_in(form):
            roster = reading.read_roster(uploaded_path(form.cleaned_data["file"]))
            return _preview(request, programme, roster)
    return page(request, "import", programme, form=form, most_rows=reading.MAX_ROWS)


import_file.max_body_bytes = reading.MAX_FILE_BYTES  # type: ignore[attr-defined]


@team_page
@role_required(Role.CLINICIAN)
def move_patients(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    people = my_patients.movable_patients(request.user)
    offered = list(people[:MOST_CHOICES])
    if request.method != "POST":
        return page(request, "move_patients", programme, people=offered)
    ticked = set(request.POST.getlist("person"))
    chosen = people.filter(pk__in=[each.pk for each in offered if str(each.pk) in ticked])
    moved = my_patients.move_patients(clinician=request.user, people=chosen, programme=programme)
    return page(request, "move_patients", programme, people=people[:MOST_CHOICES], moved=moved)


def _preview(request: Any, programme: Programme, roster: reading.RosterFile) -> HttpResponse:
    """The rows travel in the page, so that a preview which is abandoned leaves no names here."""
    plan = importing.plan_import(programme=programme, roster=roster)
    rows = [astuple(row) for row in roster.rows]
    return page(
        request,
        "import_preview",
        programme,
        plan=plan,
        rows=signing.dumps([rows, len(roster.problems)], salt=str(programme.pk), compress=True),
        questions=plan.near_matches[:MOST_CHOICES],
        more_questions=len(plan.near_matches[MOST_CHOICES:]),
    )


def _confirm(request: Any, programme: Programme) -> HttpResponse:
    try:
        rows, unread = signing.loads(
            request.POST["rows"], salt=str(programme.pk), max_age=PREVIEW_LASTS_S
        )
    except signing.BadSignature:
        raise Refusal("expired", _("That preview has expired. Choose the file again.")) from None
    roster = reading.RosterFile([reading.Row(*row) for row in rows])
    answers = {name: ANSWERS[value] for name, value in request.POST.items() if value in ANSWERS}
    try:
        plan = importing.import_roster(
            programme=programme,
            roster=roster,
            actor=request.user,
            is_same=answers,
            others_are_same=answers.get("others"),
        )
    except Refusal as refusal:
        messages.warning(request, str(refusal))
        return _preview(request, programme, roster)
    done = _("Added: %(added)d. Changed: %(changed)d. Rows with a problem: %(problems)d.")
    counts = {"added": len(plan.added), "changed": len(plan.changed)}
    messages.success(request, done % (counts | {"problems": unread + len(plan.problems)}))
    return redirect(programme)
