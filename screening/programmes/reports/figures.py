"""Counting a programme's work. The page, the API, the CSV and the PDF all show these lines."""

from collections import defaultdict
from dataclasses import dataclass
from math import isnan

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from processing.metrics.bootstrap import Figure
from processing.vocabulary import Outcome
from screening.programmes.choices import EventKind, Test, TestResult, Verdict
from screening.programmes.models import CareReferral, Patient, Programme, ReferralEvent
from screening.programmes.reports.intervals import clustered_share, median_of, share
from screening.programmes.rosters import listing
from screening.recordings.choices import PENDING, Origin, Status
from screening.recordings.models import Recording
from screening.review.choices import Reason
from screening.review.models import Case

SHARE, HOURS, DAYS = "share", "hours", "days"


@dataclass(frozen=True)
class Line:
    key: str
    label: str
    count: int
    figure: Figure
    """For a share, `figure.count` is what `count` is out of."""
    unit: str = SHARE

    @property
    def count_text(self) -> str:
        if self.unit != SHARE or not self.figure.count:
            # A bare 0 would read as a finding.
            return _number(self.count) if self.count else _("none yet")
        numbers = {"count": _number(self.count), "total": _number(self.figure.count)}
        return _("%(count)s of %(total)s") % numbers

    @property
    def value_text(self) -> str:
        return "" if isnan(self.figure.value) else self._with_unit(self.figure.value)

    @property
    def interval_text(self) -> str:
        if isnan(self.figure.low):
            return _("too few") if self.figure.count else ""
        ends = {"low": self._with_unit(self.figure.low), "high": self._with_unit(self.figure.high)}
        return _("%(low)s to %(high)s") % ends

    def _with_unit(self, value: float) -> str:
        if self.unit == SHARE:
            return f"{_number(100 * value, 1)}%"
        return (
            _("%s h") % _number(value, 1) if self.unit == HOURS else _("%s d") % _number(value, 1)
        )


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    note: str
    lines: list[Line]


@dataclass(frozen=True)
class Report:
    programme: Programme
    group: str
    is_simulated: bool
    sections: list[Section]


def report_of(programme: Programme, group: str = "") -> Report:
    patients = listing.listed(programme, group=group).order_by()
    recordings = Recording.objects.filter(heart_check__person__patient__in=patients)
    counts = _counts(patients)
    sections = [_funnel(counts), _flags(counts), _waits(patients), _screeners(recordings)]
    return Report(programme, group, recordings.filter(origin=Origin.SIMULATED).exists(), sections)


def _number(value: float, decimals: int = 0) -> str:
    return number_format(round(value, decimals), decimals, force_grouping=True)


def _counts(patients: QuerySet[Patient]) -> dict[str, int]:
    def referral(condition: Q) -> Q:
        return Q(Exists(CareReferral.objects.filter(condition, patient=OuterRef("pk"))))

    found = Q(echo_result=TestResult.ABNORMAL) | Q(ecg_result=TestResult.ABNORMAL)
    abnormal, answered = referral(found), referral(found | Q(is_concluded=True))
    flagged = Q(is_flagged=True)
    screened = Q(is_screened=True) | flagged
    conditions = {
        "consented": Q(consent=True) | screened,
        "screened": screened,
        "flagged": flagged,
        "referred": flagged & referral(Q()),
        "seen": flagged & referral(Q(seen_on__isnull=False)),
        "confirmed": flagged & abnormal,
        "answered": flagged & answered,
        "reviewed": ~Q(verdict=""),
        "upheld": Q(verdict=Verdict.UPHELD),
        "unflagged_answered": ~flagged & answered,
        "unflagged_confirmed": ~flagged & abnormal,
    }
    counts = {key: Count("pk", filter=condition) for key, condition in conditions.items()}
    return patients.aggregate(invited=Count("pk"), **counts)


def _funnel(counts: dict[str, int]) -> Section:
    labels = {
        "invited": _("Invited"),
        "consented": _("Consented"),
        "screened": _("Screened"),
        "flagged": _("Flagged by sound"),
        "referred": _("Referred"),
        "seen": _("Seen"),
        "confirmed": _("Confirmed by echo or ECG"),
    }
    totals = [0, *(counts[key] for key in labels)]
    lines = [
        Line(key, label, counts[key], share(counts[key], total))
        for (key, label), total in zip(labels.items(), totals, strict=False)
    ]
    note = _("Each step counts people, out of those in the step before.")
    return Section("funnel", _("From invited to confirmed"), note, lines)


def _flags(counts: dict[str, int]) -> Section:
    shares = [
        ("upheld", "reviewed", _("Flags that clinicians upheld")),
        ("confirmed", "answered", _("Flags confirmed, of those with a test result")),
        ("unflagged_confirmed", "unflagged_answered", _("Not flagged, yet abnormal when tested")),
    ]
    lines = [
        Line(key, label, counts[key], share(counts[key], counts[total]))
        for key, total, label in shares
    ]
    note = _(
        "Mostly those whose flag was upheld get a test, so the share confirmed overstates that of "
        "all flags. These figures cannot say how much disease was missed."
    )
    return Section("flags", _("How many flags were right"), note, lines)


def _waits(patients: QuerySet[Patient]) -> Section:
    cases = Case.objects.filter(heart_check__person__patient__in=patients, is_test=False)
    times = list(cases.exclude(reason=Reason.SAMPLE).values_list("queued_at", "settled_at"))
    hours = [(end - start).total_seconds() / 3600 for start, end in times if end]
    echoes = CareReferral.objects.filter(patient__in=patients, test=Test.ECHO)
    attended = Q(kind=EventKind.SEEN) | Q(kind=EventKind.RESULT, test=Test.ECHO)
    events = ReferralEvent.objects.filter(attended, referral__in=echoes).order_by("-on")
    columns = ("referral", "on", "referral__heart_check__created_at", "referral__referred_on")
    days = {
        referral: max(
            (on - (timezone.localdate(checked_at) if checked_at else referred_on)).days, 0
        )
        for referral, on, checked_at, referred_on in events.values_list(*columns)
    }
    lines = [
        Line("review", _("From queue to settled review"), len(hours), median_of(hours), HOURS),
        Line("echo", _("From screening to echo"), len(days), median_of([*days.values()]), DAYS),
    ]
    note = _(
        "Medians of the waits that have ended, so the true waits may be longer. Not yet reviewed: "
        "%(reviews)d. Referred for an echo and not seen: %(echoes)d."
    )
    waiting = {"reviews": len(times) - len(hours), "echoes": echoes.count() - len(days)}
    return Section("waits", _("Time to review and to echo"), note % waiting, lines)


def _screeners(recordings: QuerySet[Recording]) -> Section:
    failed = Q(analysis__outcome=Outcome.UNUSABLE) | Q(status=Status.FAILED)
    rows = recordings.exclude(status__in=PENDING).values_list(
        "uploader__email", "heart_check__person"
    )
    people = defaultdict(list)
    for email, _person, unusable, takes in rows.annotate(
        unusable=Count("pk", filter=failed), takes=Count("pk")
    ):
        people[email or _("Closed accounts")].append((unusable, takes))
    lines = [
        Line("unusable", email, sum(each[0] for each in theirs), clustered_share(theirs))
        for email, theirs in sorted(people.items())
    ]
    note = _("Of the takes that were sent. One that was thrown away on the device is not counted.")
    return Section("screeners", _("Unusable takes, by screener"), note, lines)
