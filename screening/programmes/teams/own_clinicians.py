"""A programme's cases go to its own clinicians first."""

from datetime import timedelta

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from screening.accounts.models import User
from screening.programmes.models import Member, Patient
from screening.review.models import Case, Pass, Reading

# A quarter of the time in which an urgent case is due, which leaves others time to settle it.
URGENT_HEAD_START = timedelta(hours=1)


def closed_to(reader: User) -> Q:
    """A condition on checks: those of another team, unless that team needs this reader's help."""
    own = Member.objects.filter(user=reader).values("programme")
    of_others = Patient.objects.filter(person=OuterRef("person")).exclude(programme__in=own)
    cases = Case.objects.filter(_is_open_to(reader), heart_check=OuterRef("pk"))
    return Q(Exists(of_others), ~Exists(cases))


def _is_open_to(reader: User) -> Q:
    now = timezone.now()
    has_read = Pass.objects.filter(
        case=OuterRef(OuterRef("pk")), reader=OuterRef("user"), until=None
    )
    yet_to_read = Member.objects.filter(
        ~Exists(has_read),
        programme__patients__person__checks=OuterRef("heart_check"),
        user__is_clinician=True,
        user__is_active=True,
    )
    is_late = Q(due_at__lt=now) | Q(is_urgent=True, queued_at__lt=now - URGENT_HEAD_START)
    has_answered = Exists(Reading.objects.filter(case=OuterRef("pk"), reader=reader))
    needs_help = Q(is_waiting=True) & (is_late | Q(~Exists(yet_to_read)))
    return needs_help | Q(is_test=True) | Q(has_answered)
