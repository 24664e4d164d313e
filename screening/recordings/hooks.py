"""Where higher apps join in, since this app may not import them. They do so in `wiring.py`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, TypeVar
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest
from django.utils.safestring import SafeString

from screening.accounts.models import User
from screening.recordings.models import Analysis, Check, Recording
from screening.recordings.results.wording.steps import CLINICIAN, Level, Step

Handler = TypeVar("Handler")
TONE_LEVELS = {
    "calm": Level.NONE,
    "neutral": Level.RECHECK,
    "attention": Level.DAYS,
    "urgent": Level.TODAY,
}


@dataclass(frozen=True)
class SiteAnswer:
    """What clinicians heard in one recording, in words for a doctor."""

    recording_id: UUID
    site: str
    """Its code, such as "MV", or empty."""
    findings: tuple[str, ...]
    """Their codes, the main one first."""
    text: str
    """Such as "Murmur + Irregular rhythm"."""
    timing: str = ""
    grade: int | None = None
    """Out of six."""
    cause: str = ""


@dataclass(frozen=True)
class ClinicianAnswer:
    """In words for the person."""

    next_step: str
    """A headline, such as "See a doctor within a week"."""
    heard: str
    """A sentence, such as "The clinician heard a murmur."."""
    tone: str
    """`calm`, `neutral`, `attention` or `urgent`."""
    answered_at: datetime
    message: str = ""
    level: Level | None = None
    """By default, the most pressing that the tone can mean."""
    is_settled: bool = True
    """No other reader is awaited."""
    heard_all: bool = True
    """They were asked about every recording, after it had been analysed."""
    sites: tuple[SiteAnswer, ...] = ()
    reader_name: str = ""
    """Of all whose labels are in `sites`, with commas. Empty if none has given a name."""

    @property
    def step(self) -> Step:
        level = TONE_LEVELS[self.tone] if self.level is None else self.level
        return Step(CLINICIAN, self.tone, self.next_step, "", level)

    def outlasts(self, recorded_at: datetime) -> bool:
        """A warning stands, but reassurance does not cover a later recording or symptom."""
        return recorded_at <= self.answered_at or self.tone in ("attention", "urgent")


class Hook(Generic[Handler]):
    """Handlers, in the order of the apps. `add` is a decorator."""

    def __init__(self) -> None:
        self.handlers: list[Handler] = []

    def add(self, handler: Handler) -> Handler:
        self.handlers.append(handler)
        return handler

    def __iter__(self) -> Iterator[Handler]:
        return iter(self.handlers)


after_analysis: Hook[Callable[[Analysis], None]] = Hook()
"""Inside the transaction that saves it, with the check locked and its outcome brought up to date.
Runs for imports, simulations and re-analyses too. Keep handlers to a few queries."""

after_details_change: Hook[Callable[[Check], None]] = Hook()
"""Inside the transaction that saves a new age group or symptoms, with the check locked."""

may_read: Hook[Callable[[User, Recording], bool]] = Hook()
"""Whether a role lets this account see and hear a recording that is not its own."""

result_panels: Hook[Callable[[HttpRequest, Check], SafeString | None]] = Hook()
"""HTML for the person's result page, such as whether a clinician will review it."""

clinician_answer: Hook[Callable[[Check], ClinicianAnswer | None]] = Hook()
"""The advice weighs it against the model's answer."""

has_clinicians: Hook[Callable[[], bool]] = Hook()
"""Whether anyone on this site reviews checks."""

check_details: Hook[Callable[[Check], dict[str, Any]]] = Hook()
"""What else the person may know of their check, as JSON values: for reports and data downloads."""

account_details: Hook[Callable[[User], dict[str, Any]]] = Hook()
"""What else the site holds of an account, as JSON values, for its data download."""

kept_checks: Hook[Callable[[], Q]] = Hook()
"""Checks that someone looks after although no account holds them, which therefore never expire."""

staff_notes: Hook[Callable[[Check], dict[str, Any]]] = Hook()
"""What staff wrote to each other about a check, as JSON values: for data downloads only."""

before_erasure: Hook[Callable[[Recording], None]] = Hook()
"""Inside the transaction that erases it. Rows that cascade need no handler; files and copies do."""


def panels_for(request: HttpRequest, heart_check: Check) -> list[SafeString]:
    return [html for panel in result_panels if (html := panel(request, heart_check))]


def clinician_answer_to(heart_check: Check) -> ClinicianAnswer | None:
    return next(filter(None, (handler(heart_check) for handler in clinician_answer)), None)


def details_of(heart_check: Check) -> dict[str, Any]:
    return {key: value for handler in check_details for key, value in handler(heart_check).items()}
