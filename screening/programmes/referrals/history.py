"""Referring a patient, and adding to what happened next. Nothing is ever taken out."""

from datetime import date, timedelta

from django.db import transaction
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.access import may_enter_results
from screening.programmes.choices import EventKind, ReferralState, Test, TestResult
from screening.programmes.models import CareReferral, Patient, ReferralEvent
from screening.programmes.referrals.diagnoses import sync_diagnoses
from screening.programmes.rosters import stages
from screening.recordings.results.wording.steps import Level

# For a patient whose advice sets no time of its own.
USUAL_DAYS_TO_BOOK = 28
DAYS_FOR_A_RESULT = 14
# A date further off than this has a slip in its year.
FURTHEST = timedelta(days=730)


@transaction.atomic
def refer_patient(
    *,
    patient: Patient,
    actor: User,
    test: str = Test.ECHO,
    destination: str = "",
    note: str = "",
    on: date | None = None,
) -> CareReferral:
    """Anyone on the roster can be referred, flagged or not."""
    patient = _locked(patient)
    on = on or timezone.localdate()
    _check_date(on, earliest=timezone.localdate() - FURTHEST)
    if patient.referrals.filter(is_concluded=False).exists():
        raise Refusal("already_referred", _("This patient has an open referral."), status=409)
    days = Level(patient.level).within_days
    # A further test, with no new check, is about the same check as the last one.
    last = patient.referrals.order_by("created_at").last()
    referral = patient.referrals.create(
        heart_check_id=patient.heart_check_id or (last.heart_check_id if last else None),
        test=test,
        destination=destination,
        referred_on=on,
        due_on=on + timedelta(days=USUAL_DAYS_TO_BOOK if days is None else days),
    )
    referral.events.create(kind=EventKind.REFERRED, on=on, test=test, note=note, actor=actor)
    stages.refresh(patient.pk)
    return referral


def kinds_allowed(referral: CareReferral) -> list[EventKind]:
    """Once a result has answered it, only a note or a corrected result can follow."""
    if referral.is_concluded:
        return [EventKind.RESULT, EventKind.NOTE]
    moves = [EventKind.BOOKED, EventKind.SEEN, EventKind.RESULT, EventKind.LOST, EventKind.NOTE]
    return [kind for kind in moves if kind != referral.state or kind == EventKind.BOOKED]


@transaction.atomic
def add_event(
    *,
    referral: CareReferral,
    kind: str,
    actor: User,
    on: date | None = None,
    note: str = "",
    test: str = "",
    result: str = "",
) -> ReferralEvent:
    """`on` is the day it happened, or for a booking the day of the appointment."""
    patient = _locked(referral.patient)
    referral.refresh_from_db()
    is_result = kind == EventKind.RESULT
    if is_result and not may_enter_results(actor, patient.programme):
        raise Refusal("forbidden", _("A clinician or a coordinator enters results."), status=403)
    if kind not in kinds_allowed(referral):
        message = _("That cannot follow from where this referral stands. Add a note instead.")
        raise Refusal("wrong_state", message, status=409)
    _require_details(kind, on, note, result)
    event = ReferralEvent(referral=referral, kind=kind, note=note, actor=actor)
    event.on = on or (is_result and referral.seen_on) or timezone.localdate()
    _check_date(event.on, referral.referred_on, may_be_ahead=kind == EventKind.BOOKED)
    if is_result:
        event.test, event.result = test or referral.test, result
    _apply(event, referral)
    others = patient.referrals.filter(is_concluded=False).exclude(pk=referral.pk)
    if not referral.is_concluded and others.exists():
        message = _("This would reopen the referral, and the patient has a newer one.")
        raise Refusal("already_referred", message, status=409)
    event.save()
    referral.save()
    sync_diagnoses(patient=patient, actor=actor)
    stages.refresh(patient.pk)
    return event


def _locked(patient: Patient) -> Patient:
    if (locked := stages.lock_patient(patient.pk)) is None:
        raise Http404
    return locked


def _require_details(kind: str, on: date | None, note: str, result: str) -> None:
    if kind == EventKind.BOOKED and on is None:
        raise Refusal("invalid", _("Give the day of the appointment."))
    if kind == EventKind.RESULT and not result:
        raise Refusal("invalid", _("Say what the test showed."))
    if kind in (EventKind.NOTE, EventKind.LOST) and not note:
        raise Refusal("invalid", _("Write a few words on what happened."))


def _check_date(on: date, earliest: date, *, may_be_ahead: bool = False) -> None:
    # A day's grace, for a team in a time zone ahead of the site's.
    latest = timezone.localdate() + (FURTHEST if may_be_ahead else timedelta(days=1))
    if not earliest <= on <= latest:
        message = _("The date must be from %(earliest)s to %(latest)s.")
        raise Refusal("invalid", message % {"earliest": earliest, "latest": latest})


def _apply(event: ReferralEvent, referral: CareReferral) -> None:
    if event.kind == EventKind.BOOKED:
        referral.state = ReferralState.BOOKED
        referral.booked_for = referral.due_on = event.on
    elif event.kind == EventKind.LOST:
        referral.state, referral.due_on = ReferralState.LOST, None
    elif event.kind != EventKind.NOTE:
        if event.kind == EventKind.RESULT:
            setattr(referral, f"{event.test}_result", event.result)
        asked_for = getattr(referral, f"{referral.test}_result")
        referral.is_concluded = TestResult.ABNORMAL in (asked_for, referral.echo_result) or (
            asked_for == TestResult.NORMAL
        )
        referral.state, referral.seen_on = ReferralState.SEEN, referral.seen_on or event.on
        awaited_by = event.on + timedelta(days=DAYS_FOR_A_RESULT)
        referral.due_on = None if referral.is_concluded else awaited_by
