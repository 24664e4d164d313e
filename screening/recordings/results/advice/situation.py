"""All that the advice depends on, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

from processing.beats.rhythm import USUAL_BPM, rate_note
from processing.checks import CheckResult, judge_check
from processing.vocabulary import AgeGroup, Concern, Loudness, MurmurTiming, Outcome
from screening.recordings.choices import WARNING_SYMPTOMS, Symptom
from screening.recordings.results.wording.steps import Step

# The model card calls these unreliable, so only clinicians are shown them.
CLINICIAN_ONLY = frozenset({Concern.EXTRA_SOUND})
BABIES = (AgeGroup.NEONATE, AgeGroup.INFANT)
# A rate that is unusual for the age and also lies beyond these should not wait for a second check.
EXTREME_BPM = (40, 130)


@dataclass(frozen=True)
class Review:
    """What a clinician advised."""

    step: Step
    is_final: bool
    """No other reader is awaited, and this one saw every recording, symptom and the age."""


@dataclass(frozen=True)
class Situation:
    results: Sequence[Mapping[str, Any]] = ()
    """Of each recording that has been analysed, as `screen --json` gives it."""
    age_group: str = ""
    symptoms: Sequence[str] = ()
    review: Review | None = None
    is_pending: bool = False
    """A further recording is still to be analysed."""
    failures: int = 0
    """Unusable tries at this sitting."""
    is_own_heart: bool = True

    @cached_property
    def judged(self) -> CheckResult:
        return judge_check(self.results, self.age_group or None)

    @cached_property
    def concerns(self) -> list[Concern]:
        return [each for each in self.judged.concerns if each not in CLINICIAN_ONLY]

    @property
    def has_murmur(self) -> bool:
        return Concern.MURMUR in self.concerns and not self.judged.borderline

    @property
    def may_have_murmur(self) -> bool:
        return Concern.MURMUR in self.concerns or self.judged.borderline

    @property
    def has_rarely_innocent_murmur(self) -> bool:
        murmurs = [each.get("murmur") or {} for each in self.results]
        return self.has_murmur and any(map(_is_rarely_innocent, murmurs))

    @property
    def has_uneven_rhythm(self) -> bool:
        return Concern.IRREGULAR_RHYTHM in self.concerns

    @property
    def has_early_beats(self) -> bool:
        return Concern.EARLY_BEATS in self.concerns

    @property
    def has_warning_symptom(self) -> bool:
        return any(symptom in WARNING_SYMPTOMS for symptom in self.symptoms)

    @property
    def is_unwell_baby(self) -> bool:
        """Poor feeding is asked only of a baby, so it counts whatever age was given."""
        is_baby = self.age_group in BABIES
        return Symptom.POOR_FEEDING in self.symptoms or (is_baby and bool(self.symptoms))

    @property
    def is_baby_with_concern(self) -> bool:
        return self.age_group in BABIES and (bool(self.concerns) or self.may_have_murmur)

    @property
    def is_unheard(self) -> bool:
        return self.judged.outcome == Outcome.UNUSABLE

    @property
    def rates_bpm(self) -> list[float]:
        """Each is judged by itself: the mean of a fast and a slow take would look usual."""
        return [each["heart_rate_bpm"] for each in self.results if each.get("heart_rate_bpm")]

    @property
    def unusual_rates_bpm(self) -> list[float]:
        return [rate for rate in self.rates_bpm if rate_note(rate, self.age_group or None)]

    @property
    def telling_rate_bpm(self) -> float | None:
        """The most unusual rate if any is, and otherwise the middle one."""
        rates = self.rates_bpm
        if unusual := self.unusual_rates_bpm:
            slowest, fastest = USUAL_BPM[self.age_group or None]
            return max(unusual, key=lambda rate: max(slowest / rate, rate / fastest))
        if self.is_fast_if_adult:
            return max(rates)
        return median(rates) if rates else None

    @property
    def has_extreme_rate(self) -> bool:
        return any(not EXTREME_BPM[0] <= rate <= EXTREME_BPM[1] for rate in self.unusual_rates_bpm)

    @property
    def is_fast_if_adult(self) -> bool:
        notes = {rate_note(rate, AgeGroup.ADULT) for rate in self.rates_bpm}
        return not self.age_group and "fast" in notes


def _is_rarely_innocent(murmur: Mapping[str, Any]) -> bool:
    if murmur.get("timing") == MurmurTiming.HOLOSYSTOLIC:
        return murmur["loudness"] == Loudness.LOUD
    return murmur.get("timing") == MurmurTiming.DIASTOLIC
