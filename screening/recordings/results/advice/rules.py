"""The table of rules, and the one function that applies it. `docs/advice.md` is made from here."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from processing.vocabulary import Concern, RhythmKind
from screening.recordings.results.advice.situation import Situation
from screening.recordings.results.wording import steps
from screening.recordings.results.wording.steps import Level, Step

# After this many, more tries mostly add worry.
FAILURES_BEFORE_STOPPING = 3


@dataclass(frozen=True)
class Rule:
    when: Promise
    step: Step
    applies: Callable[[Situation], object]
    hurries_review: bool = False

    @property
    def is_urgent(self) -> bool:
        """Whether a case that waits for a clinician goes to the front of the queue."""
        return self.hurries_review or self.step.level >= Level.DAYS


# The most pressing first. Above the last level, a rule may only ask whether something is present,
# or a further symptom or recording could switch it off and calm the advice.
RULES = (
    Rule(_("A warning symptom"), steps.EMERGENCY, lambda s: s.has_warning_symptom),
    Rule(_("A baby with a symptom"), steps.BABY, lambda s: s.is_unwell_baby),
    Rule(
        _("A baby with a possible murmur, or an unusual rhythm or rate"),
        steps.BABY,
        lambda s: s.is_baby_with_concern,
    ),
    Rule(
        _("An uneven rhythm, with a symptom or an unusual rate"),
        steps.RHYTHM_TODAY,
        lambda s: s.has_uneven_rhythm and (s.symptoms or s.unusual_rates_bpm or s.is_fast_if_adult),
    ),
    Rule(_("A rate far outside the usual range"), steps.EXTREME_RATE, lambda s: s.has_extreme_rate),
    Rule(
        _("A possible murmur, with a symptom"),
        steps.MURMUR_WITH_SYMPTOMS,
        lambda s: s.may_have_murmur and s.symptoms,
    ),
    Rule(
        _("Early beats or an unusual rate, with a symptom"),
        steps.PULSE_WITH_SYMPTOMS,
        lambda s: (s.has_early_beats or s.unusual_rates_bpm) and s.symptoms,
    ),
    Rule(_("An uneven rhythm"), steps.RHYTHM, lambda s: s.has_uneven_rhythm),
    Rule(_("A symptom"), steps.SYMPTOMS, lambda s: s.symptoms),
    Rule(
        _("A possible murmur that is diastolic, or loud and holosystolic"),
        steps.MURMUR,
        lambda s: s.has_rarely_innocent_murmur,
        hurries_review=True,
    ),
    Rule(_("A possible murmur"), steps.MURMUR, lambda s: s.has_murmur),
    Rule(_("Early beats"), steps.EARLY_BEATS, lambda s: s.has_early_beats),
    Rule(
        _("An extra heart sound, unless only clinicians are shown it"),
        steps.EXTRA_SOUND,
        lambda s: Concern.EXTRA_SOUND in s.concerns,
    ),
    Rule(
        _("One recording only just over the threshold for a murmur"),
        steps.FAINT_SOUND,
        lambda s: s.may_have_murmur,
    ),
    Rule(
        _("A rate that is unusual for the age"), steps.UNUSUAL_RATE, lambda s: s.unusual_rates_bpm
    ),
    Rule(
        _("No age, and a rate that is fast for an adult"),
        steps.FAST_FOR_AN_ADULT,
        lambda s: s.is_fast_if_adult,
    ),
    Rule(_("A recording is still being analysed"), steps.WAIT, lambda s: s.is_pending),
    Rule(
        _("No usable recording after three tries"),
        steps.STOP_TRYING,
        lambda s: s.is_unheard and s.failures >= FAILURES_BEFORE_STOPPING,
    ),
    Rule(_("No usable recording"), steps.RETAKE, lambda s: s.is_unheard),
    Rule(_("None of these, in one's own heart"), steps.NOTHING, lambda s: s.is_own_heart),
    Rule(_("None of these, in someone else's"), steps.NOTHING_FOR_ANOTHER, lambda s: True),
)


@dataclass(frozen=True)
class Advice:
    step: Step
    concerns: list[Concern]
    """Those that the public is shown."""
    rhythm: RhythmKind
    is_borderline: bool
    urgent_reasons: list[str]
    """Why a clinician should listen within hours. They give away what the model heard."""

    @property
    def is_from_clinician(self) -> bool:
        return self.step.code == steps.CLINICIAN


def advise(situation: Situation) -> Advice:
    """Nothing that is added to a situation lowers the step's level, except a final review."""
    applying = [rule for rule in RULES if rule.applies(situation)]
    step = applying[0].step
    if (review := situation.review) and step.level < Level.EMERGENCY:
        step = review.step if review.is_final or review.step.level > step.level else step
    return Advice(
        step,
        situation.concerns,
        situation.judged.rhythm,
        situation.judged.borderline,
        [str(rule.when) for rule in applying if rule.is_urgent],
    )


def step_for(code: str, level: int) -> Step:
    """The step that was stored as its code and level, in words that suit anyone's heart."""
    if code == steps.CLINICIAN:
        return steps.CLINICIANS_STEPS[Level(level)]
    return next(rule.step for rule in reversed(RULES) if rule.step.code == code)
