"""Each next step that a result can start with."""

from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Step:
    code: str
    tone: str
    headline: Promise | str
    advice: Promise | str


EMERGENCY = Step(
    "emergency",
    "urgent",
    _("Call your emergency number now"),
    _("You told us of a warning sign. It needs emergency care, whatever a recording holds."),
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
        "Go sooner if symptoms start."
    ),
)
MURMUR_WITH_SYMPTOMS = Step(
    "murmur_with_symptoms",
    "attention",
    _("See a doctor in the next day or two"),
    _("A murmur together with symptoms should be checked soon. Take this result with you."),
)
BABY = Step(
    "baby",
    "attention",
    _("Call the baby's doctor or midwife today"),
    _("A baby can become unwell quickly, so do not wait. Tell them what you have noticed."),
)
EXTREME_RATE = Step(
    "extreme_rate",
    "attention",
    _("Check the pulse, and call a doctor today"),
    _(
        "The heart rate is far outside the usual range. Rest, then count the pulse at the wrist "
        "for a minute. If it agrees, ask for medical advice today."
    ),
)
SYMPTOMS = Step(
    "symptoms",
    "attention",
    _("See a doctor about the symptoms"),
    _("A recording cannot explain symptoms or rule out their cause. Book a visit this week."),
)
UNUSUAL_RATE = Step(
    "unusual_rate",
    "neutral",
    _("Rest for five minutes, then check again"),
    _("The heart rate is outside the usual range. If it stays so at rest, tell a doctor."),
)
FAST_FOR_AN_ADULT = Step(
    "fast_for_an_adult",
    "neutral",
    _("Unless this is a young child, rest and check again"),
    _(
        "No age was given. This heart rate can be usual for a baby or a young child, but is fast "
        "for an adult. If it stays so at rest, tell a doctor: today, if an adult's is over 130."
    ),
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

# These cannot wait for a visit that a clinician advised before the latest recording.
PRESSING = (BABY, EXTREME_RATE, MURMUR_WITH_SYMPTOMS)
