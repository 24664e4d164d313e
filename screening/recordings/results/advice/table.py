"""Writes `docs/advice.md` from the rules: `lubdub advice_table > docs/advice.md`."""

from django.template.loader import render_to_string
from django.utils import translation

from processing.beats.rhythm import USUAL_BPM
from screening.recordings.choices import AGE_GROUP_CHOICES, WARNING_SYMPTOMS, Symptom
from screening.recordings.results.advice.rules import RULES
from screening.recordings.results.advice.situation import CLINICIAN_ONLY, EXTREME_BPM
from screening.recordings.results.wording.steps import CLINICIANS_STEPS, Level

LEVEL_WORDS = {
    Level.NONE: "No care advised",
    Level.RECHECK: "Check again",
    Level.WEEKS: "Within weeks",
    Level.WEEK: "This week",
    Level.DAYS: "Within days",
    Level.TODAY: "Today",
    Level.EMERGENCY: "Emergency",
}


@translation.override("en")
def advice_page() -> str:
    context = {
        "rules": [(rule, LEVEL_WORDS[rule.step.level]) for rule in RULES],
        "levels": [(words, level.name.lower()) for level, words in LEVEL_WORDS.items()],
        "clinicians": [(step, LEVEL_WORDS[level]) for level, step in CLINICIANS_STEPS.items()],
        "warnings": [str(each.label) for each in WARNING_SYMPTOMS],
        "symptoms": [str(each.label) for each in Symptom if each not in WARNING_SYMPTOMS],
        "rates": [
            (AGE_GROUP_CHOICES.get(age_group or "", "Not given"), *usual_bpm)
            for age_group, usual_bpm in USUAL_BPM.items()
        ],
        "extreme": EXTREME_BPM,
        "clinician_only": sorted(CLINICIAN_ONLY),
    }
    return render_to_string("recordings/advice.md", context)
