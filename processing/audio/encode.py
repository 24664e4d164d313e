"""Writing a `Sound` as a file that holds its samples and nothing about its origin."""

import io

import numpy as np
import soundfile
from numpy.typing import NDArray

from processing.audio.sound import Sound


def wav_bytes(sound: Sound) -> bytes:
    """16-bit, which every player reads."""
    return _encode(_integers(sound, bits=16).astype(np.int16), sound.rate_hz, "WAV", "PCM_16")


def flac_bytes(sound: Sound) -> bytes:
    """24-bit, so that a very quiet recording loses nothing."""
    return _encode(_integers(sound, bits=24) << 8, sound.rate_hz, "FLAC", "PCM_24")


def _integers(sound: Sound, bits: int) -> NDArray[np.int32]:
    """A sound beyond full scale is turned down to fit, as clipping it would add harmonics."""
    full_scale = 2 ** (bits - 1)
    scaled = sound.samples * (full_scale / float(np.abs(sound.samples).max(initial=1)))
    return np.rint(scaled).clip(-full_scale, full_scale - 1).astype(np.int32)


def _encode(samples: NDArray[np.integer], rate_hz: int, container: str, encoding: str) -> bytes:
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate_hz, encoding, format=container)
    return buffer.getvalue()
