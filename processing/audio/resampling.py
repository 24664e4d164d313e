"""Changing the sample rate without moving anything in time."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import soxr
from numpy.typing import NDArray

from processing.audio.decimation import Decimator, first_factor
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
    factors = [first_factor(from_hz, to_hz) for to_hz in rates_hz]
    decimators = {factor: Decimator(factor, channels) for factor in set(factors) - {1}}
    resamplers = [
        _resampler(from_hz, factor, to_hz, channels)
        for factor, to_hz in zip(factors, rates_hz, strict=True)
    ]
    outputs: list[list[NDArray[np.float32]]] = [[] for _ in rates_hz]
    end = np.empty((0, channels), np.float32)
    for piece in chain(pieces, [end]):
        last = piece is end
        stepped = {factor: each.take(piece, last=last) for factor, each in decimators.items()}
        for factor, resampler, output in zip(factors, resamplers, outputs, strict=True):
            own = stepped.get(factor, piece)
            if len(own := resampler.resample_chunk(own, last=last) if resampler else own):
                output.append(own)
    return outputs


def _resampler(from_hz: int, factor: int, to_hz: int, channels: int) -> soxr.ResampleStream | None:
    # After a first step the better quality costs next to nothing, and is flat at any ratio.
    quality = "HQ" if factor > 1 else QUALITY
    if from_hz == to_hz:
        return None
    return soxr.ResampleStream(from_hz / factor, to_hz, channels, quality=quality)
