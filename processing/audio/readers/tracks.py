"""Finding the sound tracks of a compressed file or a video, and its packets, with FFmpeg."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import av
from av.audio.stream import AudioStream
from av.container import InputContainer

from processing.audio.errors import AudioError, Problem
from processing.audio.limits import (
    MAX_DURATION_S,
    MAX_TRACKS,
    MIN_RATE_HZ,
    check_length,
    check_shape,
)
from processing.audio.readers.files import AudioFile

CODEC_FAMILIES = (
    *("aac", "ac3", "adpcm_", "alac", "amr", "eac3", "flac", "gsm", "libopus", "mp2", "mp3"),
    *("opus", "pcm_", "speex", "vorbis", "wma"),
)
CODECS = sorted(name for name in av.codecs_available if name.startswith(CODEC_FAMILIES))
# No picture is ever decoded, and nothing but the open file is ever read.
OPTIONS = {"codec_whitelist": ",".join(CODECS), "protocol_whitelist": "none"}
# PyAV 18 refuses a file over a tag that is not UTF-8, unless told not to. 19 has no such option.
IGNORE_BAD_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
)
# Opus has the shortest packets: 2.5 ms.
MAX_PACKETS = (MAX_DURATION_S + 1) * 400
# FLAC has the longest: 65,535 samples. More is a false time stamp, as ends some valid Ogg files.
MAX_PACKET_S = 2**16 / MIN_RATE_HZ


@contextmanager
def open_track(
    file: AudioFile, container: str, number: int = 0
) -> Iterator[tuple[InputContainer, AudioStream]]:
    file.seek(0)
    try:
        media = av.open(file, "r", container, container_options=OPTIONS, **IGNORE_BAD_TAGS)
    except (av.FFmpegError, ValueError) as error:
        raise AudioError(Problem.CORRUPT) from error
    with media:
        yield media, sound_tracks(media)[number]


def sound_tracks(media: InputContainer) -> list[AudioStream]:
    """Those that can be decoded: at least one."""
    if not media.streams.audio:
        raise AudioError(Problem.NO_SOUND_TRACK if media.streams.video else Problem.HEADER_ONLY)
    # Newer iPhones put a spatial track that nothing else decodes beside the ordinary one.
    tracks = [
        track
        for track in media.streams.audio
        if track.codec_context is not None and track.codec_context.name in CODECS
    ]
    if not tracks:
        raise AudioError(Problem.UNSUPPORTED)
    if len(tracks) > MAX_TRACKS:
        raise AudioError(Problem.TOO_MANY_CHANNELS)
    return tracks


def read_packets(media: InputContainer, track: AudioStream) -> Iterator[av.Packet]:
    """Packets up to the end of the file, or to where it is cut off."""
    # PyAV raises IndexError for a stream that first appears in the middle of a file.
    with suppress(av.FFmpegError, IndexError):
        for count, packet in enumerate(media.demux(track)):
            if count > MAX_PACKETS:
                raise AudioError(Problem.TOO_LONG)
            if packet.size:
                yield packet


def check_track(media: InputContainer, track: AudioStream) -> None:
    """Apply the limits without decoding. Packets are counted, as headers may lie or say nothing."""
    rate_hz, channels = track.codec_context.sample_rate, track.codec_context.channels
    if rate_hz:
        check_shape(rate_hz, channels)
    tick_s = float(track.time_base or 0)
    duration_s = 0.0
    for packet in read_packets(media, track):
        if 0 < (packet_s := (packet.duration or 0) * tick_s) <= MAX_PACKET_S:
            duration_s += packet_s
        check_length(duration_s, rate_hz * channels)
