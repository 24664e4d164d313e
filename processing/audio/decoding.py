"""From a file to a `Sound`."""

import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from processing.audio.errors import AudioError, Problem
from processing.audio.levels import LevelMeter
from processing.audio.limits import check_length
from processing.audio.mixing import mix_to_mono
from processing.audio.readers import compressed, uncompressed
from processing.audio.readers.blocks import Block, Format
from processing.audio.readers.containers import identify
from processing.audio.readers.files import open_audio
from processing.audio.readers.tracks import check_track, open_track
from processing.audio.resampling import resample_stream
from processing.audio.sound import Sound

# Joined files and headsets change rate a few times. Each change costs a new resampler.
MAX_FORMAT_CHANGES = 100
# Apple pads a header to 4 kB, and FLAC to 8. A larger file with no sound has lost it.
MAX_HEADER_BYTES = 2**15


def decode(path: str | os.PathLike[str], rate_hz: int = 2000) -> Sound:
    """The file's sound as mono at `rate_hz`, on the file's own time axis.

    A file that is cut off gives the sound that is left. Raises `AudioError`.
    """
    return decode_at(path, [rate_hz])[0]


def decode_at(path: str | os.PathLike[str], rates_hz: Sequence[int]) -> list[Sound]:
    """What `decode` gives at each rate, from one reading of the file."""
    meter = LevelMeter()
    monos: list[list[NDArray[np.float32]]] = [[] for _ in rates_hz]
    with closing(_read_blocks(path)) as blocks:
        runs = groupby(_within_limits(blocks), key=lambda block: block.format)
        for changes, ((from_hz, channels), run) in enumerate(runs):
            if changes > MAX_FORMAT_CHANGES:
                raise AudioError(Problem.CORRUPT)
            resampled = resample_stream(_metered(run, meter), from_hz, rates_hz, channels)
            for mono, pieces in zip(monos, resampled, strict=True):
                mono += mix_to_mono(pieces) if pieces else []
    if not all(monos):
        raise _no_sound(path)
    return [
        Sound(np.concatenate(mono), rate_hz, meter.clipped_share)
        for mono, rate_hz in zip(monos, rates_hz, strict=True)
    ]


def probe(path: str | os.PathLike[str]) -> Format:
    """The file's own rate and channels.

    Raises the `AudioError` that `decode` would, as far as the first block of sound shows it.
    """
    with closing(_read_blocks(path)) as blocks:
        for block in blocks:
            return block.format
    raise _no_sound(path)


def _no_sound(path: str | os.PathLike[str]) -> AudioError:
    too_big = Path(path).stat().st_size > MAX_HEADER_BYTES
    return AudioError(Problem.CORRUPT if too_big else Problem.HEADER_ONLY)


def _read_blocks(path: str | os.PathLike[str]) -> Generator[Block, None, None]:
    with open_audio(path) as file:
        container = identify(file)
        if (reader := uncompressed.open_uncompressed(file, container)) is not None:
            with reader:
                yield from uncompressed.read_blocks(reader)
            return
        if container == "rifx":
            raise AudioError(Problem.CORRUPT)
        with open_track(file, container) as (media, track):
            check_track(media, track)
        with open_track(file, container) as (media, track):
            yield from compressed.read_blocks(media, track)


def _within_limits(blocks: Iterable[Block]) -> Iterator[Block]:
    """Count what is really decoded, since even packets can understate their length."""
    duration_s = 0.0
    for block in blocks:
        rate_hz, channels = block.format
        duration_s += len(block.samples) / rate_hz
        check_length(duration_s, rate_hz * channels)
        yield block


def _metered(blocks: Iterable[Block], meter: LevelMeter) -> Iterator[NDArray[np.float32]]:
    for block in blocks:
        meter.take(block.samples)
        yield block.samples
