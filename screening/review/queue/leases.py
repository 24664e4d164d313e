"""Handing out cases. A lease is taken by a conditional update, so only one taker wins."""

import random
from collections.abc import Collection
from datetime import datetime, timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.review.choices import Stage
from screening.review.models import Case, Pass, Reading
from screening.review.queue.listing import Order, Selection, offered_to

# More than there are clinicians asking in the same instant, so one look is nearly always enough.
CANDIDATES = 16
SKIP_FOR = timedelta(hours=12)


def lease_end() -> datetime:
    return timezone.now() + timedelta(minutes=settings.REVIEW_LEASE_MINUTES)


def _free_for(reader: User) -> Q:
    return Q(leased_to=None) | Q(leased_to=reader) | Q(leased_until__lte=timezone.now())


def take_next(
    *, reader: User, selection: Selection | None = None, besides: Collection[UUID] = ()
) -> Case | None:
    """Lease the first case that `reader` may hear. `besides` are those they have open already."""
    selection = selection or Selection()
    cases = selection.apply(offered_to(reader, Case.objects.filter(is_waiting=True)))
    cases = cases.exclude(pk__in=besides)
    # Overdue blind readings take turns with urgent cases, so that neither can starve the other.
    if selection.order == Order.URGENCY and not _last_read_blind(reader):
        overdue = cases.filter(is_blind_reread=True, due_at__lt=timezone.now())
        if case := _take_first(reader, overdue):
            return case
    if random.random() < settings.REVIEW_KNOWN_ANSWER_SHARE:
        upcoming = cases.filter(_free_for(reader)).first()
        # A blind second or third reading may be urgent too.
        if upcoming and not upcoming.is_urgent and upcoming.stage == Stage.FIRST:
            tests = Case.objects.filter(is_test=True, known_answer__is_active=True)
            if case := _take_first(reader, offered_to(reader, tests).exclude(pk__in=besides)):
                return case
    return _take_first(reader, cases)


def _last_read_blind(reader: User) -> bool:
    own = Reading.objects.filter(reader=reader).order_by("pk")
    return bool(own.values_list("was_blind", flat=True).last())


def _take_first(reader: User, cases: QuerySet[Case]) -> Case | None:
    while found := list(cases.filter(_free_for(reader)).values_list("pk", "turn")[:CANDIDATES]):
        for case_id, turn in found:
            # The turn has moved on if someone took and answered the case since we looked.
            if _lease(reader, Case.objects.filter(pk=case_id, turn=turn)):
                return Case.objects.filter(pk=case_id).first()
    return None


def _lease(reader: User, row: QuerySet[Case]) -> bool:
    return bool(row.filter(_free_for(reader)).update(leased_to=reader, leased_until=lease_end()))


def take(*, case: Case, reader: User, turn: int | None = None) -> None:
    """Lease one case, even a settled one, or extend the lease.

    `turn` is the one that `reader` was shown. If a colleague has answered since, this is refused.
    """
    unchanged = Q(turn=case.turn if turn is None else turn) | Q(leased_to=reader)
    if not _lease(reader, Case.objects.filter(unchanged, pk=case.pk)):
        raise Refusal("case_taken", _("A colleague has taken this case."), status=409)
    case.refresh_from_db(fields=["leased_to", "leased_until"])


def release(*, case: Case, reader: User) -> bool:
    """Whether `reader` held it."""
    held = Case.objects.filter(pk=case.pk, leased_to=reader)
    return bool(held.update(leased_to=None, leased_until=None))


@transaction.atomic
def skip(*, case: Case, reader: User) -> None:
    """Leave a case to colleagues. It is offered to `reader` again if it still waits later."""
    lock_check(case.heart_check_id)
    release(case=case, reader=reader)
    if not case.passes.filter(reader=reader, until=None).exists():
        until = timezone.now() + SKIP_FOR
        Pass.objects.update_or_create(case=case, reader=reader, defaults={"until": until})
