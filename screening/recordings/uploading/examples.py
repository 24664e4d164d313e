"""Simulated recordings, for trying the site with no recording of one's own."""

import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from processing.audio.encode import wav_bytes
from processing.playback import playback_wav
from processing.vocabulary import MurmurTiming
from screening.recordings.choices import Origin
from screening.recordings.models import Check
from screening.recordings.uploading.uploads import Upload, add_recording


@dataclass(frozen=True)
class Example:
    title: Promise
    listen_for: Promise
    simulation: dict[str, Any]
    has_result: bool = True
    """False where the engine would not say what the example is there to show."""


EXAMPLES = {
    "normal": Example(
        _("A steady heartbeat"),
        _("“Lub-dub”, a pause, and “lub-dub” again, with quiet in between."),
        {"heart_rate_bpm": 68},
    ),
    "murmur": Example(
        _("A murmur"),
        _("A whoosh fills the gap: “lub-shh-dub”."),
        {"heart_rate_bpm": 80, "murmur": MurmurTiming.HOLOSYSTOLIC},
    ),
    "noisy": Example(
        _("Too much noise"), _("Hiss covers the heart, so nothing can be said."), {"noise": 5.0}
    ),
    "extra-sound": Example(
        _("An extra heart sound"),
        _("A third, softer thud in every beat: “lub-dub-ta”."),
        {"heart_rate_bpm": 68, "extra_sound": True},
        has_result=False,
    ),
    "early-beats": Example(
        _("Early or skipped beats"),
        _("Now and then a beat comes too soon, and a longer pause follows."),
        {"heart_rate_bpm": 72, "early_beats": 3},
        has_result=False,
    ),
}


@cache
def example_wav(name: str) -> bytes:
    from processing.simulation import simulate

    return playback_wav(simulate(**EXAMPLES[name].simulation).sound, small_speaker=True)


def add_simulated(*, heart_check: Check, simulation: dict[str, Any], **details: Any) -> Upload:
    """Add a recording made by `simulate(**simulation)`. It is analysed like any other."""
    from processing.simulation import simulate

    with tempfile.NamedTemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as file:
        file.write(wav_bytes(simulate(**simulation).sound))
        file.flush()
        return add_recording(
            audio=Path(file.name),
            name="simulated.wav",
            heart_check=heart_check,
            origin=Origin.SIMULATED,
            **details,
        )
