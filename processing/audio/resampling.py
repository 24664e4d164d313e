"""Changing the sample rate without moving anything in time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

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
    pieces: Iterable[NDArray[np.float32]], from_hz: int, rates_hz: Sequence[int], channels: int
) -> list[list[NDArray[np.float32]]]:
    """The pieces at each rate. They are shaped (frames, channels), and none comes out empty."""
    streams = [
        None if to_hz == from_hz else soxr.ResampleStream(from_hz, to_hz, channels, quality=QUALITY)
        for to_hz in rates_hz
    ]
    outputs: list[list[NDArray[np.float32]]] = [[] for _ in streams]
    end = np.empty((0, channels), np.float32)
    for piece in chain(pieces, [end]):
        for stream, output in zip(streams, outputs, strict=True):
            resampled = stream.resample_chunk(piece, last=piece is end) if stream else piece
            if len(resampled):
                output.append(resampled)
    return outputs
