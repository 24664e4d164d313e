"""A file's channels, and which of them hold the same sound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from processing.audio.levels import LevelMeter
from processing.audio.mixing import mix_to_mono
from processing.audio.sound import Sound

# Channels are one sound if a change of gain leaves them under 30 dB apart. A murmur on only one
# of them can be little louder than that, beside the S1 and S2 that both hold.
SAME_CORRELATION = 0.9995

Pieces = list[NDArray[np.float32]]


@dataclass(frozen=True)
class Track:
    """One sound track at one rate."""

    runs: list[Pieces]
    """The pieces between changes of format, each shaped (frames, channels)."""
    rate_hz: int
    source_rate_hz: int
    meters: list[LevelMeter]
    """One for each channel, since an ECG or a room can clip while the chest does not."""

    @property
    def channels(self) -> range:
        return range(len(self.meters))

    def mix(self, channels: Sequence[int], number: int | None = None) -> Sound:
        mono: Pieces = []
        for pieces in self.runs:
            width = pieces[0].shape[1]
            # Where the track narrows, its last channel stands in for those that are gone.
            chosen = sorted({min(channel, width - 1) for channel in channels})
            whole = len(chosen) == width
            mono += mix_to_mono(pieces if whole else [piece[:, chosen] for piece in pieces])
        meter = max((self.meters[channel] for channel in channels), key=lambda each: each.peak)
        samples = np.concatenate(mono)
        return Sound(samples, self.rate_hz, meter.clipped_share, self.source_rate_hz, number)


@dataclass(frozen=True)
class ChannelGroup:
    """Channels of one track that hold the same sound."""

    track: int
    channels: list[int]
    number: int
    """Of the first of them, counted from 1 through all tracks."""


def distinct_channels(tracks: Sequence[Track]) -> list[ChannelGroup]:
    """One group for each different sound. Silent channels and copies of a track are left out."""
    everything = ChannelGroup(0, list(tracks[0].channels), 1)
    places = [(index, channel) for index, track in enumerate(tracks) for channel in track.channels]
    if len(places) == 1:
        return [everything]
    found: list[tuple[ChannelGroup, NDArray[np.float32]]] = []
    for number, (index, channel) in enumerate(places, 1):
        if (slopes := _slopes(tracks[index].mix([channel]))) is None:
            continue
        twin = next((group for group, theirs in found if _same(slopes, theirs)), None)
        if twin is None:
            found.append((ChannelGroup(index, [channel], number), slopes))
        elif twin.track == index:
            twin.channels.append(channel)
    return [group for group, _ in found] or [everything]


def _slopes(sound: Sound) -> NDArray[np.float32] | None:
    """Of unit length, or None for silence. Slopes weigh a murmur over a shared rumble or offset."""
    # The resampler rings where an offset starts and stops.
    edge = min(sound.rate_hz // 20, len(sound.samples) // 4)
    slopes = np.diff(sound.samples[edge : len(sound.samples) - edge])
    length = np.sqrt(np.square(slopes, dtype=np.float64).sum())
    return (slopes / length).astype(np.float32) if length > 0 else None


def _same(first: NDArray[np.float32], second: NDArray[np.float32]) -> bool:
    return len(first) == len(second) and abs(float(first @ second)) >= SAME_CORRELATION
