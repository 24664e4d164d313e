"""Changing the sample rate without moving anything in time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import soxr
from numpy.typing import NDArray

from processing.audio.sound import Sound

# To 2,000 Hz this is flat up to 800 Hz and leaks under -120 dB. The default is a fifth slower.
QUALITY = "MQ"


def resample(sound: Sound, rate_hz: int) -> Sound:
    if sound.rate_hz == rate_hz:
        return sound
    samples = soxr.resample(sound.samples, sound.rate_hz, rate_hz, QUALITY)
    return replace(sound, samples=samples, rate_hz=rate_hz)


def resample_stream(
    pieces: Iterable[NDArray[np.float32]], from_hz: int, to_hz: int, channels: int
) -> Iterator[NDArray[np.float32]]:
    """Pieces are shaped (frames, channels). Some that come out may be empty."""
    if from_hz == to_hz:
        yield from pieces
        return
    stream = soxr.ResampleStream(from_hz, to_hz, channels, quality=QUALITY)
    for piece in pieces:
        yield stream.resample_chunk(piece)
    yield stream.resample_chunk(np.empty((0, channels), np.float32), last=True)
