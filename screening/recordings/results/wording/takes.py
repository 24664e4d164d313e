"""One recording in words: what was heard or, if nothing could be, why and what to change."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from processing.inference.concerns import rhythm_of
from processing.vocabulary import Cause, Loudness, MurmurTiming, Outcome, RhythmKind
from screening.recordings.models import Check, Recording
from screening.recordings.results.wording.findings import rhythm_words
from screening.recordings.results.wording.spots import SPOT_AT, Spot

# Each blames the recording. "No heartbeat" would frighten a parent holding a phone to their child.
CAUSES = {
    Cause.TOO_SHORT: (
        _("Too short"),
        _("It needs at least three clear beats. Record for about 20 seconds."),
    ),
    Cause.TOO_QUIET: (
        _("Too quiet"),
        _("Take the case off, and press the microphone firmly against bare skin."),
    ),
    Cause.CLIPPED: (
        _("So loud that it is distorted"),
        _("Press more gently, or turn the recording level down."),
    ),
    Cause.BACKGROUND_NOISE: (
        _("Too much background noise"),
        _("Find a quieter room, turn off fans and the TV, and do not talk."),
    ),
    Cause.RUBBING: (
        _("Rubbing covered the heartbeat"),
        _("Hold the phone still, and keep clothes and fingers away from the microphone."),
    ),
    Cause.NO_HEARTBEAT: (
        _("The microphone missed the beat"),
        _("Lean forward, press the microphone against bare skin, and try a little to one side."),
    ),
    Cause.NOT_SOUND: (
        _("This looks like an ECG, not sound"),
        _("Choose the recording that the microphone made."),
    ),
    Cause.NOISE_GATE: (
        _("A noise filter removed part of the sound"),
        _("Turn off noise suppression or voice isolation in your recorder, and record again."),
    ),
    Cause.GAIN_CONTROL: (
        _("The recorder kept changing the volume"),
        _("Turn off automatic gain or volume levelling in your recorder, and record again."),
    ),
    Cause.LOW_SAMPLE_RATE: (
        _("Recorded at too low a quality to hear a murmur"),
        _("Set the sample rate in your recorder to 2,000 Hz or more, and record again."),
    ),
    Cause.WRONG_SPEED: (
        _("The recording seems too fast or too slow"),
        _("Turn off “skip silence” in your recorder, keep its usual settings, and record again."),
    ),
}
HEARD = {Outcome.CLEAR: _("No murmur heard"), Outcome.FLAGGED: _("Possible murmur")}
TONES = {Outcome.CLEAR.value: "calm", Outcome.FLAGGED.value: "attention"}
TIMINGS = {
    MurmurTiming.EARLY_SYSTOLIC: (_("early systolic"), _("just after the “lub”")),
    MurmurTiming.MID_SYSTOLIC: (_("mid-systolic"), _("midway between the “lub” and the “dub”")),
    MurmurTiming.LATE_SYSTOLIC: (_("late systolic"), _("just before the “dub”")),
    MurmurTiming.HOLOSYSTOLIC: (_("holosystolic"), _("all the way from the “lub” to the “dub”")),
    MurmurTiming.DIASTOLIC: (_("diastolic"), _("in the pause after the “dub”")),
}
LOUDNESS = {Loudness.SOFT: _("soft"), Loudness.MODERATE: _("moderate"), Loudness.LOUD: _("loud")}


@dataclass(frozen=True)
class Take:
    recording: Recording
    number: int

    @property
    def result(self) -> dict[str, Any]:
        return self.recording.analysis.result if self.recording.analysis else {}

    @property
    def outcome(self) -> str:
        """Empty while it waits. A file that could not be read is as unusable as a noisy one."""
        return "" if self.recording.awaits_answer else self.result.get("outcome") or "unusable"

    @property
    def is_usable(self) -> bool:
        return self.outcome in HEARD

    @property
    def is_drawable(self) -> bool:
        return bool(self.recording.decoded and self.result.get("heart_rate_bpm"))

    @property
    def tone(self) -> str:
        return TONES.get(self.outcome, "neutral")

    @property
    def spot(self) -> Spot | None:
        return SPOT_AT.get(self.recording.site)

    @property
    def title(self) -> str:
        title = gettext("Recording %d") % self.number
        return f"{title} · {self.spot.name}" if self.spot else title

    @property
    def clinical_title(self) -> str:
        site = self.recording.get_site_display()
        return f"{self.number}. {site}" if site else self.title

    @property
    def heard(self) -> str:
        if not self.outcome:
            return gettext("Still listening")
        if self.result.get("unusual_sound"):
            return gettext("Unusual sound")
        if self.is_usable:
            return str(HEARD[Outcome(self.outcome)])
        return str(CAUSES[self._cause][0]) if self.result else gettext("Could not be read")

    @property
    def remedy(self) -> str:
        if self.outcome != Outcome.UNUSABLE:
            return ""
        return str(CAUSES[self._cause][1]) if self.result else gettext(self.recording.error)

    @property
    def used_s(self) -> float:
        stretches = self.result.get("used_stretches", [])
        return sum(stretch["end_s"] - stretch["start_s"] for stretch in stretches)

    @property
    def marks(self) -> dict[str, Any]:
        """What the player draws over the waveform."""
        murmur = self.result.get("murmur") or {"stretches": []}
        used = self.result["used_stretches"]
        return {"sounds": self.result["sounds"], "murmur": murmur["stretches"], "used": used}

    @property
    def murmur_place(self) -> str:
        murmur = self.result.get("murmur")
        return str(TIMINGS[murmur["timing"]][1]) if murmur else ""

    @property
    def clinical_finding(self) -> str:
        if not (murmur := self.result.get("murmur")):
            return self.heard
        words = {"timing": TIMINGS[murmur["timing"]][0], "loudness": LOUDNESS[murmur["loudness"]]}
        return gettext("Possible murmur: %(timing)s, %(loudness)s") % words

    @property
    def rhythm_kind(self) -> RhythmKind:
        return rhythm_of(self.result)

    @property
    def is_uneven(self) -> bool:
        return self.rhythm_kind == RhythmKind.IRREGULAR

    @property
    def rhythm(self) -> str:
        return rhythm_words(self.rhythm_kind) if self.result.get("heart_rate_bpm") else ""

    @property
    def beat_intervals_s(self) -> list[float | None]:
        """None where a beat was not clear. Older results hold only the times of the sounds."""
        if "beat_intervals_s" in self.result or not self.is_usable:
            return self.result.get("beat_intervals_s", [])
        starts_s = [each["start_s"] for each in self.result["sounds"] if each["kind"] == "S1"]
        used = [(each["start_s"], each["end_s"]) for each in self.result["used_stretches"]]
        return [
            last - first if any(start <= first and last <= end for start, end in used) else None
            for first, last in pairwise(starts_s)
        ]

    @property
    def _cause(self) -> Cause:
        return Cause(self.result.get("cause") or Cause.NO_HEARTBEAT)


def takes_of(heart_check: Check) -> list[Take]:
    """In the order in which they were made."""
    recordings = Recording.objects.filter(heart_check=heart_check.pk).select_related("analysis")
    return [Take(row, number) for number, row in enumerate(recordings.order_by("created_at"), 1)]


def best_first(takes: list[Take]) -> list[Take]:
    """What matters most comes first, so a later quiet take never hides a murmur."""
    rank = {Outcome.FLAGGED.value: 0, Outcome.CLEAR.value: 1, "": 2}
    return sorted(takes, key=lambda take: (rank.get(take.outcome, 3), -take.used_s, -take.number))


def best_by_site(takes: list[Take]) -> dict[str, Take]:
    return {take.recording.site: take for take in reversed(best_first(takes))}
