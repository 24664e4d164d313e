"""Decoding a sound track onto the file's own time axis."""

from collections.abc import Iterator
from contextlib import suppress

import av
import numpy as np
from av.audio.stream import AudioStream
from av.container import InputContainer
from numpy.typing import NDArray

from processing.audio.errors import AudioError, Problem
from processing.audio.limits import check_shape
from processing.audio.readers.blocks import Block, to_float
from processing.audio.readers.tracks import read_packets

# Few, since a probe decodes one whole block.
BLOCK_FRAMES = 2**15
# Browsers stamp packets by the wall clock, so smaller jumps are jitter and no sound is lost.
MIN_GAP_S = 0.1
# A longer jump is a paused recorder or a damaged time stamp.
MAX_GAP_S = 10
# With this many packets lost and most of the track among them, what is left cannot be trusted.
MAX_LOST_PACKETS = 20


def read_blocks(media: InputContainer, track: AudioStream) -> Iterator[Block]:
    waiting: list[NDArray[np.generic]] = []
    frames, kind = 0, (0, 0, "")
    for samples, rate_hz in _timed_samples(media, track):
        next_kind = (rate_hz, samples.shape[1], samples.dtype.char)
        if waiting and (next_kind != kind or frames >= BLOCK_FRAMES):
            yield Block(to_float(np.concatenate(waiting)), kind[0])
            waiting, frames = [], 0
        waiting.append(samples)
        frames, kind = frames + len(samples), next_kind
    if waiting:
        yield Block(to_float(np.concatenate(waiting)), kind[0])


def _timed_samples(
    media: InputContainer, track: AudioStream
) -> Iterator[tuple[NDArray[np.generic], int]]:
    """Each frame's samples and rate, with silence where the file has a hole."""
    tick_s = float(track.time_base or 0)
    expected_s = (media.start_time or 0) / av.time_base
    for frame, follows_loss in _frames(media, track):
        samples, rate_hz = _samples_of(frame), frame.sample_rate
        start_s = expected_s if frame.pts is None else frame.pts * tick_s
        gap_s = start_s - expected_s
        if (1 / rate_hz if follows_loss else MIN_GAP_S) < gap_s <= MAX_GAP_S:
            yield np.zeros((round(gap_s * rate_hz), samples.shape[1]), np.float32), rate_hz
        yield samples, rate_hz
        expected_s = start_s + len(samples) / rate_hz


def _frames(media: InputContainer, track: AudioStream) -> Iterator[tuple[av.AudioFrame, bool]]:
    """Frames that hold sound, and whether the packet before each was lost to damage."""
    good = lost = 0
    follows_loss = False
    for packet in read_packets(media, track):
        try:
            frames = track.codec_context.decode(packet)
        except av.FFmpegError:
            lost, follows_loss = lost + 1, True
            if lost > max(good, MAX_LOST_PACKETS):
                raise AudioError(Problem.CORRUPT) from None
            continue
        good += 1
        yield from ((frame, follows_loss) for frame in frames if frame.samples)
        follows_loss = False
    if lost > good:
        raise AudioError(Problem.CORRUPT)
    with suppress(av.FFmpegError):
        yield from ((frame, False) for frame in track.codec_context.decode(None) if frame.samples)


def _samples_of(frame: av.AudioFrame) -> NDArray[np.generic]:
    channels = frame.layout.nb_channels
    check_shape(frame.sample_rate, channels)
    if channels == 1 and frame.format.name == "fltp":
        # What phones record. PyAV's own conversion takes as long as decoding the frame did.
        plane = memoryview(frame.planes[0])  # type: ignore[arg-type]
        return np.frombuffer(plane, np.float32, frame.samples)[:, None]
    samples = frame.to_ndarray()
    return samples.T if frame.format.is_planar else samples.reshape(-1, channels)
