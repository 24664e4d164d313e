"""Fifteen seconds of real heart sound, in the forms in which uploads arrive."""

from dataclasses import replace
from pathlib import Path

from processing.audio import Sound, decode
from processing.audio.encode import wav_bytes
from processing.audio.resampling import resample
from tests.processing.audio.audio_files import compressed

DURATION_S = 15
FORMS = {
    "stethoscope": lambda sound: wav_bytes(resample(sound, 4000)),
    "browser": lambda sound: wav_bytes(resample(sound, 48000)),
    "memo": lambda sound: compressed(resample(sound, 44100).samples, 44100, "ipod", "aac"),
}


def clips(corpus: Path, forms: list[str], count: int = 30) -> list[bytes]:
    """Each is another recording, and the forms take turns."""
    made: list[bytes] = []
    for path in sorted([*corpus.rglob("*.flac"), *corpus.rglob("*.wav")])[::7]:
        sound: Sound = decode(path)
        if sound.duration_s >= DURATION_S:
            sound = replace(sound, samples=sound.samples[: DURATION_S * sound.rate_hz])
            made.append(FORMS[forms[len(made) % len(forms)]](sound))
        if len(made) == count:
            return made
    raise SystemExit(f"{corpus} does not hold {count} recordings of {DURATION_S} s or more.")
