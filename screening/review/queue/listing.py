"""Reading the queue: filters, the two orderings, and counts."""

from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.db.models import Count, Exists, Min, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from screening.accounts.models import User
from screening.recordings.choices import Purpose
from screening.recordings.models import Recording
from screening.recordings.models.people import has_consent
from screening.review.choices import BLIND, KIND_CHOICES, Urgency
from screening.review.models import Case, Pass
from screening.review.queue.access import visible_to


class Order(models.TextChoices):
    URGENCY = "urgency", _("Most urgent first")
    LEARNING = "learning", _("Most to learn first")


@dataclass(frozen=True)
class Selection:
    order: str = Order.URGENCY
    kind: str = ""
    urgency: int | None = None
    age_group: str = ""
    device: str = ""
    overdue: bool = False

    def apply(self, cases: QuerySet[Case]) -> QuerySet[Case]:
        of_check = {"heart_check": OuterRef("heart_check")}
        if self.kind:
            cases = cases.filter(_of_kind(self.kind))
        if self.urgency is not None:
            cases = cases.filter(_of_urgency(self.urgency))
        if self.age_group:
            cases = cases.filter(heart_check__age_group=self.age_group)
        if self.device:
            # An exact match would lead SQLite to the index by device, and a scan for every case.
            made_with = Recording.objects.filter(device__iexact=self.device, **of_check)
            cases = cases.filter(Exists(made_with))
        if self.overdue:
            cases = cases.filter(due_at__lt=timezone.now())
        if self.order == Order.LEARNING:
            return cases.filter(has_consent(Purpose.TRAINING)).order_by("-learning_value")
        return cases.order_by("-is_urgent", "-is_blind_reread", "due_at")


def _of_kind(kind: str) -> Q:
    return Q(is_blind=True) if kind == BLIND else Q(is_blind=False, reason=kind)


def _of_urgency(urgency: int) -> Q:
    """As `Case.listed_urgency` has it."""
    known = Q(is_blind=False, urgency=urgency)
    return known | Q(is_blind=True) if urgency == Urgency.ROUTINE else known


def offered_to(reader: User, cases: QuerySet[Case]) -> QuerySet[Case]:
    standing = Q(until=None) | Q(until__gt=timezone.now())
    passed = Pass.objects.filter(standing, case=OuterRef("pk"), reader=reader)
    return visible_to(reader, cases).exclude(Exists(passed))


def waiting(reader: User | None = None) -> QuerySet[Case]:
    """Without `reader`, those of the whole site."""
    cases = Case.objects.filter(is_waiting=True)
    return visible_to(reader, cases) if reader else cases


def listed(selection: Selection, reader: User) -> QuerySet[Case]:
    """The waiting cases, with what a row of the queue shows."""
    read = Pass.objects.filter(case=OuterRef("pk"), reader=reader, until=None)
    sites = Recording.objects.only("heart_check", "site", "device", "origin").order_by("created_at")
    return (
        selection.apply(waiting(reader))
        .annotate(is_read=Exists(read))
        .prefetch_related("heart_check", models.Prefetch("heart_check__recordings", sites))
    )


@dataclass(frozen=True)
class Counts:
    waiting: int
    urgent: int
    overdue: int
    leased: int
    oldest: datetime | None
    kinds: dict[str, int]


def counts(reader: User | None = None) -> Counts:
    now = timezone.now()
    groups = list(
        waiting(reader)
        .values("is_blind", "reason")
        .annotate(
            waiting=Count("*"),
            urgent=Count("is_urgent", filter=Q(is_urgent=True)),
            overdue=Count("due_at", filter=Q(due_at__lt=now)),
            leased=Count("leased_until", filter=Q(leased_until__gt=now)),
            oldest=Min("queued_at"),
        )
    )
    kinds = dict.fromkeys(KIND_CHOICES, 0)
    for group in groups:
        kinds[BLIND if group["is_blind"] else group["reason"]] += group["waiting"]
    return Counts(
        waiting=sum(kinds.values()),
        urgent=sum(group["urgent"] for group in groups),
        overdue=sum(group["overdue"] for group in groups),
        leased=sum(group["leased"] for group in groups),
        oldest=min((group["oldest"] for group in groups), default=None),
        kinds=kinds,
    )
