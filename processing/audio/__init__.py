"""Audio files in, mono samples out. The format is told by content, never by name."""

from processing.audio.decoding import decode, decode_channels, probe
from processing.audio.errors import AudioError, Problem
from processing.audio.limits import MAX_BYTES, MAX_DURATION_S
from processing.audio.sound import Sound

__all__ = [
    "MAX_BYTES",
    "MAX_DURATION_S",
    "AudioError",
    "Problem",
    "Sound",
    "decode",
    "decode_channels",
    "probe",
]
