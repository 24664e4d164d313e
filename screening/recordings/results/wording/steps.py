"""Each next step that a result can start with."""

from dataclasses import dataclass
from enum import IntEnum

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

CLINICIAN = "clinician"
"""The code of any step that a clinician chose."""


class Level(IntEnum):
    """How soon care is advised."""

    NONE = 0
    RECHECK = 1
    WEEKS = 2
    WEEK = 3
    DAYS = 4
    TODAY = 5
    EMERGENCY = 6

    @property
    def within_days(self) -> int | None:
        """How long seeing a doctor can wait. None if the step is not to see one."""
        days = {Level.WEEKS: 14, Level.WEEK: 7, Level.DAYS: 2, Level.TODAY: 0, Level.EMERGENCY: 0}
        return days.get(self)


@dataclass(frozen=True)
class Step:
    code: str
    tone: str
    headline: Promise | str
    advice: Promise | str
    level: Level = Level.NONE

    @property
    def asks_for_repeat(self) -> bool:
        return self.level == Level.RECHECK or self in (RETAKE, FAINT_SOUND)


EMERGENCY = Step(
    "emergency",
    "urgent",
    _("Call your emergency number now"),
    _("You told us of a warning sign. It needs emergency care, whatever a recording holds."),
    Level.EMERGENCY,
)
WAIT = Step(
    "wait",
    "neutral",
    _("Listening to the recording"),
    _("This takes a few seconds. The result will appear here by itself."),
)
MURMUR = Step(
    "murmur",
    "attention",
    _("Ask a doctor to listen"),
    _(
        "Book an ordinary appointment in the next week or two, and take this result with you. "
        "Go sooner if symptoms start, and today for a baby."
    ),
    Level.WEEKS,
)
MURMUR_WITH_SYMPTOMS = Step(
    "murmur_with_symptoms",
    "attention",
    _("See a doctor in the next day or two"),
    _("With symptoms, such a sound should be checked soon. Take this result with you."),
    Level.DAYS,
)
BABY = Step(
    "baby",
    "urgent",
    _("Call the baby's doctor or midwife today"),
    _("A baby can become unwell quickly, so do not wait. Tell them what you have noticed."),
    Level.TODAY,
)
EXTREME_RATE = Step(
    "extreme_rate",
    "urgent",
    _("Check the pulse, and call a doctor today"),
    _(
        "The heart rate is far outside the usual range. Rest, then count the pulse at the wrist "
        "for a minute. If it agrees, ask for medical advice today."
    ),
    Level.TODAY,
)
SYMPTOMS = Step(
    "symptoms",
    "attention",
    _("See a doctor about the symptoms"),
    _("A recording cannot explain symptoms. Book a visit this week, or today for a baby."),
    Level.WEEK,
)
RHYTHM = Step(
    "rhythm",
    "attention",
    _("Ask a doctor for an ECG this week"),
    _(
        "The beats were unevenly spaced. An ECG, a quick and painless tracing of the heart, shows "
        "why. Go today if you feel unwell, or for a baby."
    ),
    Level.WEEK,
)
RHYTHM_TODAY = Step(
    "rhythm_today",
    "urgent",
    _("Call a doctor today, and ask for an ECG"),
    _(
        "An uneven rhythm should not wait when it comes with symptoms or an unusual rate. An ECG "
        "is a quick and painless tracing of the heart."
    ),
    Level.TODAY,
)
PULSE_WITH_SYMPTOMS = Step(
    "pulse_with_symptoms",
    "attention",
    _("See a doctor in the next day or two"),
    _("An unusual pulse with symptoms should be checked soon. Ask for an ECG, a heart tracing."),
    Level.DAYS,
)
EARLY_BEATS = Step(
    "early_beats",
    "attention",
    _("Ask a doctor about an ECG"),
    _(
        "Some beats came early. That is common and often harmless, and an ECG, a quick tracing of "
        "the heart, can tell. Book a visit in the next few weeks, or today for a baby."
    ),
    Level.WEEKS,
)
EXTRA_SOUND = Step(
    "extra_sound",
    "attention",
    _("Ask a doctor to listen"),
    _("There may be an extra sound in each beat. Book a visit in the next few weeks."),
    Level.WEEKS,
)
FAINT_SOUND = Step(
    "faint_sound",
    "attention",
    _("Record again, and have a doctor listen"),
    _(
        "Record the same spot again in a quiet room. Unless a clinician rules the sound out, see "
        "a doctor in the next few weeks, or today for a baby."
    ),
    Level.WEEKS,
)
UNUSUAL_RATE = Step(
    "unusual_rate",
    "neutral",
    _("Rest for five minutes, then check again"),
    _("The heart rate is outside the usual range. If it stays so at rest, tell a doctor."),
    Level.RECHECK,
)
FAST_FOR_AN_ADULT = Step(
    "fast_for_an_adult",
    "neutral",
    _("Unless this is a young child, rest and check again"),
    _(
        "No age was given. This heart rate can be usual for a baby or a young child, but is fast "
        "for an adult. If it stays so at rest, tell a doctor: today, if an adult's is over 130."
    ),
    Level.RECHECK,
)
NOTHING = Step(
    "nothing",
    "calm",
    _("If you feel well, there is nothing you need to do"),
    _("See a doctor if you have symptoms or are still worried."),
)
NOTHING_FOR_ANOTHER = Step(
    "nothing",
    "calm",
    _("If they seem well, there is nothing you need to do"),
    _("See a doctor if they have symptoms or you are still worried."),
)
RETAKE = Step(
    "retake",
    "neutral",
    _("Try recording again"),
    _("First tries often fail. This tells you nothing about the heart, good or bad."),
)
STOP_TRYING = Step(
    "stop_trying",
    "neutral",
    _("If you are worried, a doctor can listen"),
    _(
        "Several tries gave no sound that we could use. This tells you nothing about the heart: "
        "some phones cannot pick it up. A doctor can listen with a stethoscope in a minute."
    ),
)

CLINICIANS_STEPS = {
    level: Step(CLINICIAN, tone, headline, "", level)
    for level, tone, headline in (
        (Level.NONE, "calm", _("You do not need to do anything about this check")),
        (Level.RECHECK, "neutral", _("Please record again")),
        (Level.WEEKS, "attention", _("See a doctor in the next few weeks")),
        (Level.DAYS, "attention", _("See a doctor in the next few days")),
        (Level.TODAY, "urgent", _("Get medical care today")),
    )
}
