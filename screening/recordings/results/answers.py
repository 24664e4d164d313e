"""The one answer to a check: what to do next, what was heard, and how far to trust it."""

from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from statistics import median
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from processing.beats import rhythm
from processing.vocabulary import AgeGroup, Outcome
from screening.recordings import hooks
from screening.recordings.choices import WARNING_SYMPTOMS, Device, Origin, Status, Symptom
from screening.recordings.models import Check, Recording
from screening.recordings.results.wording import steps
from screening.recordings.results.wording.steps import Step
from screening.recordings.results.wording.takes import Take, best_first, takes_of
from screening.recordings.results.wording.trust import Trust, trust_in

# After this many, more tries mostly add worry.
FAILURES_BEFORE_STOPPING = 3
# People start a new check as often as they retake, and it is still the same sitting.
SITTING = timedelta(hours=2)
BABIES = (AgeGroup.NEONATE, AgeGroup.INFANT)
# A rate that has earned a note and also lies beyond these should not wait for a second check.
EXTREME_BPM = (40, 130)


@dataclass(frozen=True)
class Answer:
    heart_check: Check
    takes: list[Take]
    """The most telling first."""
    clinician: hooks.ClinicianAnswer | None
    failures: int

    @property
    def is_pending(self) -> bool:
        return any(not take.outcome for take in self.takes)

    @property
    def outcome(self) -> str:
        """Empty until every recording has been heard, since the last may change it."""
        return "" if self.is_pending else self.heart_check.outcome or Outcome.UNUSABLE.value

    @property
    def usable(self) -> list[Take]:
        return [take for take in self.takes if take.is_usable]

    @property
    def is_simulated(self) -> bool:
        return any(take.recording.is_simulated for take in self.takes)

    @property
    def symptoms(self) -> list[Symptom]:
        return [symptom for symptom in Symptom if symptom in self.heart_check.symptoms]

    @property
    def heart_rate_bpm(self) -> float | None:
        rates = [take.result["heart_rate_bpm"] for take in self.usable]
        return median(rates) if rates else None

    @property
    def rate_note(self) -> str:
        """`fast` or `slow`. Not the analyses' own note, since the age can be given later."""
        return self._rate_note_at(self.heart_check.age_group or None)

    @property
    def is_uneven(self) -> bool:
        return sum(take.is_uneven for take in self.usable) > len(self.usable) / 2

    @property
    def is_reviewed(self) -> bool:
        """Whether a clinician answered after the latest recording."""
        return self.clinician is not None and self._recorded_at <= self.clinician.answered_at

    @property
    def is_led_by_clinician(self) -> bool:
        changed_at = self.heart_check.changed_at(self._recorded_at)
        if self.clinician is None or not self.clinician.outlasts(changed_at):
            return False
        is_current = changed_at <= self.clinician.answered_at
        if is_current or self.is_pending or self.clinician.tone == "urgent":
            return True
        return self._step_from_sound() not in steps.PRESSING

    @property
    def step(self) -> Step:
        if any(symptom in WARNING_SYMPTOMS for symptom in self.symptoms):
            return steps.EMERGENCY
        if self.clinician and self.is_led_by_clinician:
            return Step("clinician", self.clinician.tone, self.clinician.next_step, "")
        return steps.WAIT if self.is_pending else self._step_from_sound()

    @property
    def heard(self) -> str:
        if self.outcome == Outcome.FLAGGED:
            return _("We heard what may be a murmur.")
        if self.outcome == Outcome.CLEAR:
            return _("We did not hear a murmur.")
        return _("We could not hear the heart clearly enough to judge.") if self.outcome else ""

    @property
    def trust(self) -> Trust | None:
        if not self.usable:
            return None
        return trust_in(
            is_phone=any(take.recording.device != Device.STETHOSCOPE for take in self.usable),
            is_starter=all(take.result["model"].startswith("starter") for take in self.usable),
        )

    def as_dict(self) -> dict[str, Any]:
        step, trust = self.step, self.trust
        return {
            "outcome": self.outcome or None,
            "step": step.code,
            "next_step": str(step.headline),
            "advice": str(step.advice),
            "heard": self.heard,
            "heart_rate_bpm": self.heart_rate_bpm,
            "trust": trust
            and {"found": trust.found, "false_alarms": trust.false_alarms, "basis": trust.basis},
            "clinician": self.clinician and asdict(self.clinician),
        }

    @property
    def _recorded_at(self) -> datetime:
        times = [take.recording.created_at for take in self.takes]
        return max(times, default=self.heart_check.created_at)

    def _rate_note_at(self, age_group: str | None) -> str:
        rate_bpm = self.heart_rate_bpm
        return (rhythm.rate_note(rate_bpm, age_group) or "") if rate_bpm else ""

    def _step_from_sound(self) -> Step:
        flagged = self.outcome == Outcome.FLAGGED
        if self.heart_check.age_group in BABIES and (flagged or self.symptoms or self.rate_note):
            return steps.BABY
        if self.rate_note and not EXTREME_BPM[0] <= (self.heart_rate_bpm or 0) <= EXTREME_BPM[1]:
            return steps.EXTREME_RATE
        if flagged:
            return steps.MURMUR_WITH_SYMPTOMS if self.symptoms else steps.MURMUR
        if self.symptoms:
            return steps.SYMPTOMS
        if self.outcome == Outcome.UNUSABLE:
            return steps.STOP_TRYING if self.failures >= FAILURES_BEFORE_STOPPING else steps.RETAKE
        if self.rate_note:
            return steps.UNUSUAL_RATE
        if not self.heart_check.age_group and self._rate_note_at(AgeGroup.ADULT):
            return steps.FAST_FOR_AN_ADULT
        own = self.heart_check.person.is_self or self.is_simulated
        return steps.NOTHING if own else steps.NOTHING_FOR_ANOTHER


def answer_for(heart_check: Check) -> Answer:
    takes = best_first(takes_of(heart_check))
    # The worker may have finished since the check was read.
    heart_check.refresh_from_db(fields=["outcome"])
    failures = 0 if any(take.is_usable for take in takes) else _failures(heart_check)
    return Answer(heart_check, takes, hooks.clinician_answer_to(heart_check), failures)


def _failures(heart_check: Check) -> int:
    sitting = (heart_check.created_at - SITTING, heart_check.created_at)
    checks = heart_check.person.checks.filter(created_at__range=sitting)
    recordings = Recording.objects.filter(heart_check__in=checks).exclude(origin=Origin.SIMULATED)
    return recordings.filter(Q(analysis__outcome="unusable") | Q(status=Status.FAILED)).count()
