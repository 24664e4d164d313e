"""Changing the sample rate without moving anything in time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import soxr
from numpy.typing import NDArray

from processing.audio.decimation import HEADROOM, Decimator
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
    streams = [_Stream(from_hz, to_hz, channels) for to_hz in rates_hz]
    outputs: list[list[NDArray[np.float32]]] = [[] for _ in streams]
    end = np.empty((0, channels), np.float32)
    for piece in chain(pieces, [end]):
        for stream, output in zip(streams, outputs, strict=True):
            if len(resampled := stream.take(piece, last=piece is end)):
                output.append(resampled)
    return outputs


class _Stream:
    def __init__(self, from_hz: int, to_hz: int, channels: int) -> None:
        factor = from_hz // (HEADROOM * to_hz)
        self._decimator = Decimator(factor, channels) if factor > 1 else None
        self._resampler = None
        if from_hz != to_hz:
            # After a first step the better quality costs next to nothing, and is flat at any ratio.
            quality = "HQ" if self._decimator else QUALITY
            between_hz = from_hz / max(factor, 1)
            self._resampler = soxr.ResampleStream(between_hz, to_hz, channels, quality=quality)

    def take(self, piece: NDArray[np.float32], *, last: bool) -> NDArray[np.float32]:
        if self._decimator:
            piece = self._decimator.take(piece, last=last)
        return self._resampler.resample_chunk(piece, last=last) if self._resampler else piece
