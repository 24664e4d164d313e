"""Making a referral, following it, and the list of those to chase."""

from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from screening.programmes import access
from screening.programmes.choices import EventKind, ReferralState, Test
from screening.programmes.forms import EventForm, ReferralForm
from screening.programmes.models import CareReferral, Patient
from screening.programmes.referrals import history, recall
from screening.programmes.referrals.needed_tests import missing_tests
from screening.programmes.views.shared import PAGE_SIZE, page, posted, refusals_in, team_page
from screening.recordings.results.answers import answer_for


@team_page
def refer(request: Any, programme_id: UUID, patient_id: UUID) -> HttpResponse:
    patient = access.own_patient(request.user, programme_id, patient_id)
    last = (
        CareReferral.objects.filter(patient__programme=programme_id).order_by("created_at").last()
    )
    initial = {"test": _likely_test(patient), "destination": last and last.destination}
    form = ReferralForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_in(form):
            made = history.refer_patient(patient=patient, actor=request.user, **form.cleaned_data)
            return redirect(made)
    return page(request, "refer", patient.programme, patient=patient, form=form)


@team_page
def referral(request: Any, referral_id: UUID) -> HttpResponse:
    found = access.own_referral(request.user, referral_id)
    sent = None
    if (kind := request.POST.get("kind")) in EventKind.values:
        sent = EventForm(request.POST, kind=EventKind(kind))
        if sent.is_valid():
            with refusals_in(sent):
                history.add_event(
                    referral=found, kind=kind, actor=request.user, **sent.cleaned_data
                )
                return redirect(found)
        found.refresh_from_db()
    kinds = history.kinds_allowed(found)
    if not access.may_enter_results(request.user, found.patient.programme):
        kinds.remove(EventKind.RESULT)
    forms = {kind: EventForm(kind=kind, initial=_initial(found, kind)) for kind in kinds}
    return page(
        request,
        "referral",
        found.patient.programme,
        referral=found,
        patient=found.patient,
        events=found.events.select_related("actor"),
        forms=(forms | ({sent.kind: sent} if sent else {})).values(),
        sent=sent,
    )


@team_page
@require_safe
def referral_list(request: Any, programme_id: UUID) -> HttpResponse:
    programme = access.own_programme(request.user, programme_id)
    referrals = CareReferral.objects.filter(patient__programme=programme)
    lists = {
        "overdue": (_("To recall"), Q(due_on__lt=timezone.localdate())),
        "open": (_("Under way"), Q(due_on__isnull=False)),
        "lost": (_("Lost to follow-up"), Q(state=ReferralState.LOST)),
        "concluded": (_("With a result"), Q(is_concluded=True)),
    }
    counts = referrals.aggregate(**{key: Count("pk", filter=q) for key, (_t, q) in lists.items()})
    shown = request.GET.get("show")
    if shown not in lists:
        shown = "overdue" if counts["overdue"] else "open"
    rows = Paginator(recall.by_due_date(referrals.filter(lists[shown][1])), PAGE_SIZE)
    return page(
        request,
        "referrals",
        programme,
        page=rows.get_page(request.GET.get("page")),
        filters=[(key, label, counts[key]) for key, (label, _q) in lists.items()],
        shown=shown,
    )


def _initial(found: CareReferral, kind: EventKind) -> dict[str, Any]:
    today = timezone.localdate()
    attended = found.seen_on or min(found.booked_for or today, today)
    return {"test": found.test, "on": None if kind == EventKind.BOOKED else attended}


def _likely_test(patient: Patient) -> Test:
    if patient.heart_check is None:
        return Test.ECHO
    answer = answer_for(patient.heart_check)
    if missing := missing_tests(answer, patient.referrals.all()):
        return missing[0]
    heard = answer.situation
    return Test.ECG if heard.concerns and not heard.may_have_murmur else Test.ECHO
