"""The three headline answers: murmur, rhythm and rate. None names a diagnosis."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from processing.vocabulary import Concern, RhythmKind
from screening.recordings.results.advice.situation import Situation

# Takes that differ by less than this are given as one rate.
SAME_RATE_BPM = 15


@dataclass(frozen=True)
class Headline:
    name: str
    answer: str
    tone: str
    note: str = ""


def is_unusual_sound(situation: Situation) -> bool:
    """Whether only a source's own model flagged it, for a sound that need not be a murmur."""
    flagged = [each for each in situation.results if each["outcome"] == "flagged"]
    return bool(flagged) and all(each.get("unusual_sound") for each in flagged)


def sound_headline(situation: Situation) -> Headline:
    name = _("Murmur")
    if is_unusual_sound(situation):
        return Headline(_("Sound"), _("Unusual"), "attention")
    if situation.has_murmur:
        return Headline(name, _("Possible"), "attention")
    if situation.may_have_murmur:
        return Headline(name, _("Unsure: a faint sound"), "attention")
    if situation.is_unheard:
        return Headline(name, _("Could not tell"), "neutral")
    return Headline(name, _("None heard"), "calm")


def rhythm_words(kind: RhythmKind) -> str:
    return {
        RhythmKind.REGULAR: _("Steady"),
        RhythmKind.IRREGULAR: _("Uneven"),
        RhythmKind.EARLY_BEATS: _("Some early beats"),
        RhythmKind.TOO_FEW_BEATS: _("Too few beats to tell"),
    }[kind]


def rhythm_headline(situation: Situation) -> Headline:
    name = _("Rhythm")
    if situation.has_uneven_rhythm or situation.has_early_beats:
        note = _("Only an ECG can tell why.")
        return Headline(name, rhythm_words(situation.judged.rhythm), "attention", note)
    if situation.judged.rhythm == RhythmKind.REGULAR:
        return Headline(name, rhythm_words(RhythmKind.REGULAR), "calm")
    if situation.judged.rhythm == RhythmKind.TOO_FEW_BEATS and situation.rates_bpm:
        note = _("A longer, quieter recording may show it.")
        return Headline(name, rhythm_words(RhythmKind.TOO_FEW_BEATS), "neutral", note)
    return Headline(name, _("Could not tell"), "neutral")


def rate_headline(situation: Situation) -> Headline:
    """Its answer is in beats a minute, and is empty if there is no rate."""
    name, rates = _("Heart rate"), situation.rates_bpm
    if situation.telling_rate_bpm is None:
        return Headline(name, "", "neutral")
    answer = f"{situation.telling_rate_bpm:.0f}"
    if max(rates) - min(rates) >= SAME_RATE_BPM:
        answer = _("%(low)d to %(high)d") % {"low": round(min(rates)), "high": round(max(rates))}
    is_fast, is_slow = (c in situation.concerns for c in (Concern.FAST_RATE, Concern.SLOW_RATE))
    if is_fast and is_slow:
        return Headline(name, answer, "attention", _("Both faster and slower than usual at rest."))
    if is_fast or is_slow:
        note = _("Faster than usual at rest.") if is_fast else _("Slower than usual at rest.")
        return Headline(name, answer, "attention", note)
    if situation.is_fast_if_adult:
        return Headline(name, answer, "attention", _("Fast for an adult at rest."))
    if not situation.age_group:
        return Headline(name, answer, "neutral", _("What is usual depends on the age."))
    return Headline(name, answer, "calm")
