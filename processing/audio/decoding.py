"""From a file to a `Sound`, or to one for each channel that differs."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from processing.audio.channels import Pieces, Track, distinct_channels
from processing.audio.errors import AudioError, Problem
from processing.audio.levels import LevelMeter
from processing.audio.limits import MAX_CHANNELS, Allowance
from processing.audio.readers.blocks import Block, Format
from processing.audio.readers.dispatch import read_tracks
from processing.audio.resampling import resample_stream
from processing.audio.sound import Sound

# Joined files and headsets change rate a few times. Each change costs a new resampler.
MAX_FORMAT_CHANGES = 100
# Apple pads a header to 4 kB, and FLAC to 8. A larger file with no sound has lost it.
MAX_HEADER_BYTES = 2**15


def decode(path: str | os.PathLike[str], rate_hz: int = 2000) -> Sound:
    """The file's loudest track as mono at `rate_hz`, on the file's own time axis.

    A file that is cut off gives the sound that is left. Raises `AudioError`.
    """
    return decode_at(path, [rate_hz])[0]


def decode_at(path: str | os.PathLike[str], rates_hz: Sequence[int]) -> list[Sound]:
    """What `decode` gives at each rate, from one reading of the file."""
    tracks = _decode_tracks(path, rates_hz)
    loudest = max(tracks, key=lambda track: max(meter.peak for meter in track[0].meters))
    return [track.mix(track.channels) for track in loudest]


def decode_channels(path: str | os.PathLike[str], rates_hz: Sequence[int]) -> list[list[Sound]]:
    """For each rate, every different sound among the file's tracks and channels, in one order."""
    by_rate = list(zip(*_decode_tracks(path, rates_hz), strict=True))
    groups = distinct_channels(by_rate[0])
    if len(groups) > MAX_CHANNELS:
        raise AudioError(Problem.TOO_MANY_CHANNELS)
    several = len(groups) > 1
    return [
        [tracks[each.track].mix(each.channels, each.number if several else None) for each in groups]
        for tracks in by_rate
    ]


def probe(path: str | os.PathLike[str]) -> Format:
    """The file's own rate and channels.

    Raises the `AudioError` that `decode` would, as far as the first block of sound shows it.
    """
    damage: list[AudioError] = []
    with closing(read_tracks(path)) as tracks:
        for blocks in tracks:
            with closing(blocks), _noting(damage):
                for block in blocks:
                    return block.format
    raise _no_sound(path, damage)


def _decode_tracks(path: str | os.PathLike[str], rates_hz: Sequence[int]) -> list[list[Track]]:
    """Each track that holds sound, at each rate."""
    decoded, allowance = [], Allowance()
    damage: list[AudioError] = []
    with closing(read_tracks(path)) as tracks:
        for blocks in tracks:
            with closing(blocks), _noting(damage):
                track = _decode_track(_within_limits(blocks, allowance), rates_hz)
                decoded += [track] if all(each.runs for each in track) else []
    if not decoded:
        raise _no_sound(path, damage)
    return decoded


def _decode_track(blocks: Iterable[Block], rates_hz: Sequence[int]) -> list[Track]:
    meters: list[LevelMeter] = []
    source_rates_hz: list[int] = []
    runs: list[list[Pieces]] = [[] for _ in rates_hz]
    for (from_hz, channels), run in groupby(blocks, key=lambda block: block.format):
        if len(source_rates_hz) > MAX_FORMAT_CHANGES:
            raise AudioError(Problem.CORRUPT)
        source_rates_hz.append(from_hz)
        meters += [LevelMeter() for _ in range(len(meters), channels)]
        resampled = resample_stream(_metered(run, meters), from_hz, rates_hz, channels)
        for own, pieces in zip(runs, resampled, strict=True):
            own += [pieces] if pieces else []
    lowest_hz = min(source_rates_hz, default=0)
    return [Track(own, hz, lowest_hz, meters) for own, hz in zip(runs, rates_hz, strict=True)]


@contextmanager
def _noting(damage: list[AudioError]) -> Iterator[None]:
    """A damaged track does not spoil the others."""
    try:
        yield
    except AudioError as error:
        if error.code != Problem.CORRUPT:
            raise
        damage.append(error)


def _no_sound(path: str | os.PathLike[str], damage: list[AudioError]) -> AudioError:
    too_big = Path(path).stat().st_size > MAX_HEADER_BYTES
    return AudioError(Problem.CORRUPT if damage or too_big else Problem.HEADER_ONLY)


def _within_limits(blocks: Iterable[Block], allowance: Allowance) -> Iterator[Block]:
    """Count what is really decoded, since even packets can understate their length."""
    allowance.start_track()
    for block in blocks:
        allowance.spend(len(block.samples), *block.format)
        yield block


def _metered(blocks: Iterable[Block], meters: list[LevelMeter]) -> Iterator[NDArray[np.float32]]:
    for block in blocks:
        for channel in range(block.format.channels):
            meters[channel].take(block.samples[:, channel : channel + 1])
        yield block.samples
