"""The words that the workbench's script shows, kept here so that they can be translated."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from processing.vocabulary import Concern, Finding
from screening.recordings.choices import OUTCOME_CHOICES
from screening.review import choices

FINDING_KEYS = [
    (Finding.NORMAL.value, gettext_lazy("Normal"), "N"),
    (Finding.MURMUR.value, gettext_lazy("Murmur"), "M"),
    (Finding.EXTRA_SOUND.value, gettext_lazy("Extra sound"), "E"),
    (Finding.EXTRASYSTOLE.value, gettext_lazy("Extrasystole"), "X"),
    (choices.IRREGULAR_RHYTHM, gettext_lazy("Irregular rhythm"), "I"),
    (Finding.ARTIFACT.value, gettext_lazy("Artifact"), "A"),
    (choices.CANNOT_TELL, gettext_lazy("Cannot tell"), "C"),
]


def words() -> dict[str, Any]:
    return {
        "findings": choices.LABEL_CHOICES | {finding: text for finding, text, _ in FINDING_KEYS},
        "outcomes": OUTCOME_CHOICES,
        "timings": choices.TIMING_CHOICES,
        "grades": choices.GRADE_CHOICES,
        "causes": dict(choices.SuspectedCause.choices),
        "steps": dict(choices.Step.choices),
        "urgencies": {level.name.lower(): level.label for level in choices.Urgency},
        "loudness": {"soft": _("soft"), "moderate": _("moderate"), "loud": _("loud")},
        "concerns": {
            Concern.MURMUR.value: _("Murmur"),
            Concern.IRREGULAR_RHYTHM.value: _("Irregular rhythm"),
            Concern.EARLY_BEATS.value: _("Early beats"),
            Concern.EXTRA_SOUND.value: _("Extra sound"),
            Concern.FAST_RATE.value: _("Fast for the age"),
            Concern.SLOW_RATE.value: _("Slow for the age"),
        },
        "case": _("Case {code}"),
        "noAge": _("Age not given"),
        "workbench": _("Workbench"),
        "settledSite": _("Settled"),
        "simulated": _("Simulated"),
        "bpm": _("{rate} bpm"),
        "beats": _("Median of {count} beats, with quartiles"),
        "noBeats": _("Too few clear beats to average."),
        "intervals": _("{count} intervals, {from} to {to} ms. The line is the median."),
        "noIntervals": _("No intervals were measured."),
        "unusualSound": _("An unusual sound, which need not be a murmur"),
        "earlyBeats": _("Early beats: {count}"),
        "extraSounds": _("Extra sounds: {count}"),
        "toward": _("toward a murmur"),
        "against": _("against a murmur"),
        "grade": _("grade {grade}"),
        "undone": _("undone"),
        "marksCorrected": _("marks corrected"),
        "confirmed": _("Confirmed: {finding}"),
        "byModel": _("Model: {finding}"),
        "thisCheck": _("This check"),
        "unlabelled": _("To label"),
        "labelled": _("{site}: {finding}."),
        "saved": _("{code} saved: {findings}. {step}."),
        "modelSaid": _("The model said: {findings}."),
        "knownAnswer": _("This was a known answer: {finding}."),
        "skipped": _("{code} skipped."),
        "withdrawn": _("Your answer to {code} is undone."),
        "nothingBack": _("There is no earlier case to go back to."),
        "nothingToUndo": _("There is nothing to undo."),
        "readyToSend": _("Add a message if you wish, then send."),
        "chooseNextSite": _("Add to it if you wish, then choose the next site."),
        "nextSite": _("Next: {site}."),
        "sending": _("Sending…"),
        "listenFirst": _("Listen to this site first. Space plays it."),
        "typing": _("That looked like typing, so the keys were ignored. T opens the message."),
        "urgentBecause": _("Why it is urgent:"),
        "asked": _("{by} asked for a colleague's opinion:"),
        "consulted": _("{code} is waiting for a colleague, with your note."),
        "overruled": _("You were overruled."),
        "overruledAt": _("{site}: you said {given}, and {confirmed} was confirmed."),
        "unfinished": _("Label every site first. {site} is open."),
        "forComparison": _("This recording is only for comparison. Press 1 to return to the case."),
        "revising": _("You have answered this case. A new answer is added to its history."),
        "settled": _("This case is settled. An answer from you counts as a further opinion."),
        "taken": _("A colleague has this case, so you can listen but not answer."),
        "lost": _("A colleague has taken {code}."),
        "offline": _("The site did not answer. Nothing here is lost: try again."),
        "signedOut": _("You are signed out. Sign in from another tab, then try again."),
        "noAudio": _("The sound did not load. Choose the site again to retry."),
        "done": _("{count} answered"),
    }
