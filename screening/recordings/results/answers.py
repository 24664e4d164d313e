"""The one answer to a check: what to do next, what was heard, and how far to trust it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from processing.beats.rhythm import rate_note
from processing.vocabulary import Outcome
from screening.recordings import hooks
from screening.recordings.choices import Device, Origin, Status, Symptom
from screening.recordings.models import Check, Recording
from screening.recordings.results.advice.rules import Advice, advise
from screening.recordings.results.advice.situation import Review, Situation
from screening.recordings.results.wording import findings
from screening.recordings.results.wording.steps import Step
from screening.recordings.results.wording.takes import Take, best_first, takes_of
from screening.recordings.results.wording.trust import SOURCE, Trust, trust_in
from screening.recordings.sources.accuracy import measured_accuracy

# People start a new check as often as they retake, and it is still the same sitting.
SITTING = timedelta(hours=2)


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

    @cached_property
    def situation(self) -> Situation:
        review = Review(self.clinician.step, self.is_review_final) if self.clinician else None
        return replace(
            situation_of(self.heart_check, [take.recording for take in self.takes]),
            review=review,
            failures=self.failures,
            is_own_heart=self.heart_check.person.is_self or self.is_simulated,
        )

    @cached_property
    def advice(self) -> Advice:
        return advise(self.situation)

    @property
    def step(self) -> Step:
        return self.advice.step

    @property
    def heart_rate_bpm(self) -> float | None:
        return self.situation.telling_rate_bpm

    @property
    def rate_note(self) -> str:
        """`fast` or `slow`. Not the analyses' own note, since the age can be given later."""
        rate_bpm = self.heart_rate_bpm
        return (rate_bpm and rate_note(rate_bpm, self.heart_check.age_group or None)) or ""

    @property
    def headlines(self) -> dict[str, findings.Headline]:
        return {
            "sound": findings.sound_headline(self.situation),
            "rhythm": findings.rhythm_headline(self.situation),
            "rate": findings.rate_headline(self.situation),
        }

    @property
    def pulse(self) -> str:
        """The rhythm and the rate in sentences, for reports."""
        rhythm, rate = self.headlines["rhythm"], self.headlines["rate"]
        if not rate.answer:
            return ""
        text = _("Rhythm: %(rhythm)s. Heart rate: %(rate)s a minute.")
        return f"{text % {'rhythm': rhythm.answer, 'rate': rate.answer}} {rate.note}".strip()

    @property
    def rhythm_take(self) -> Take | None:
        """The one that best shows the check's rhythm, which may show only in several together."""
        alike = [take for take in self.takes if take.rhythm_kind == self.advice.rhythm]
        drawn = alike or [take for take in self.takes if take.rhythm]
        best = max(drawn, key=lambda take: len(take.beat_intervals_s), default=None)
        return best if best and best.beat_intervals_s else None

    @property
    def is_uneven(self) -> bool:
        return self.situation.has_uneven_rhythm

    @property
    def is_unusual_sound(self) -> bool:
        return findings.is_unusual_sound(self.situation)

    @property
    def is_reviewed(self) -> bool:
        """Whether clinicians settled on an answer after the latest recording."""
        clinician = self.clinician
        return bool(
            clinician and clinician.is_settled and self._recorded_at <= clinician.answered_at
        )

    @property
    def is_review_current(self) -> bool:
        """Whether no recording, symptom or change of age came after the clinician's answer."""
        changed_at = self.heart_check.changed_at(self._recorded_at)
        return self.clinician is not None and changed_at <= self.clinician.answered_at

    @property
    def is_review_final(self) -> bool:
        clinician = self.clinician
        return bool(
            clinician and clinician.heard_all and self.is_reviewed and self.is_review_current
        )

    @property
    def is_led_by_clinician(self) -> bool:
        return self.advice.is_from_clinician

    @property
    def heard(self) -> str:
        if self.outcome and self.is_unusual_sound:
            return _("We heard an unusual sound.")
        if self.outcome and self.advice.is_borderline:
            return _("We heard a faint sound that may be a murmur.")
        if self.outcome == Outcome.FLAGGED:
            return _("We heard what may be a murmur.")
        if self.outcome == Outcome.CLEAR:
            return _("We did not hear a murmur.")
        return _("We could not hear the heart clearly enough to judge.") if self.outcome else ""

    @cached_property
    def trust(self) -> Trust | None:
        if not self.usable:
            return None
        own = [measured_accuracy(take.recording) for take in self.usable]
        if own[0] and all(each == own[0] for each in own):
            return Trust(False, own[0].sensitivity, own[0].specificity, False, SOURCE)
        return trust_in(
            is_phone=any(take.recording.device != Device.STETHOSCOPE for take in self.usable),
            is_starter=all(take.result["model"].startswith("starter") for take in self.usable),
            age_group=self.heart_check.age_group,
        )

    def as_dict(self) -> dict[str, Any]:
        step, trust = self.step, self.trust
        return {
            "outcome": self.outcome or None,
            "step": step.code,
            "next_step": str(step.headline),
            "advice": str(step.advice),
            "level": step.level.name.lower(),
            "tone": step.tone,
            "heard": self.heard,
            "concerns": [concern.value for concern in self.advice.concerns],
            "borderline": self.advice.is_borderline,
            "rhythm": self.advice.rhythm.value,
            "heart_rate_bpm": self.heart_rate_bpm,
            "trust": trust and trust.as_dict(),
            "clinician": self.clinician and _public_fields(self.clinician),
        }

    @property
    def _recorded_at(self) -> datetime:
        times = [take.recording.created_at for take in self.takes]
        return max(times, default=self.heart_check.created_at)


def _public_fields(clinician: hooks.ClinicianAnswer) -> dict[str, Any]:
    names = ("next_step", "heard", "tone", "answered_at", "message", "is_settled")
    return {name: getattr(clinician, name) for name in names}


def situation_of(heart_check: Check, recordings: Iterable[Recording]) -> Situation:
    """Before any review. It makes no query if the recordings come with their analyses."""
    recordings = list(recordings)
    return Situation(
        results=[each.analysis.result for each in recordings if each.analysis],
        age_group=heart_check.age_group,
        symptoms=heart_check.symptoms,
        is_pending=any(each.awaits_answer for each in recordings),
    )


def advice_for(heart_check: Check) -> Advice:
    return answer_for(heart_check).advice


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
