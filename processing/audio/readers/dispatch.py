"""Choosing the reader for a file, and for each of its sound tracks."""

import os
from collections.abc import Generator

from processing.audio.errors import AudioError, Problem
from processing.audio.readers import compressed, uncompressed
from processing.audio.readers.blocks import Block
from processing.audio.readers.containers import identify
from processing.audio.readers.files import AudioFile, open_audio
from processing.audio.readers.joined import wav_parts
from processing.audio.readers.size_fields import TRAILER_BYTES
from processing.audio.readers.tracks import check_track, open_track, sound_tracks

Blocks = Generator[Block, None, None]


def read_tracks(path: str | os.PathLike[str]) -> Generator[Blocks, None, None]:
    """The blocks of each sound track. Finish with one track before asking for the next."""
    with open_audio(path) as file:
        container = identify(file)
        if container in ("wav", "rifx") and len(parts := wav_parts(file)) > 1:
            yield _joined_blocks(path, parts, container)
        elif container in uncompressed.CONTAINERS:
            yield _plain_blocks(file, container)
        else:
            yield from _compressed_tracks(file, container)


def _joined_blocks(path: str | os.PathLike[str], parts: list[range], container: str) -> Blocks:
    for part in parts:
        with AudioFile(path, len(part), part.start) as file:
            try:
                yield from _plain_blocks(file, container)
            except AudioError as error:
                # A header that was cut off, or never filled, held no sound to lose.
                if len(part) > TRAILER_BYTES or error.code == Problem.BAD_RATE:
                    raise


def _plain_blocks(file: AudioFile, container: str) -> Blocks:
    if (reader := uncompressed.open_uncompressed(file, container)) is not None:
        with reader:
            yield from uncompressed.read_blocks(reader)
    elif container == "rifx":
        raise AudioError(Problem.CORRUPT)
    else:
        yield from next(_compressed_tracks(file, container))


def _compressed_tracks(file: AudioFile, container: str) -> Generator[Blocks, None, None]:
    number, count = 0, 1
    while number < count:
        with open_track(file, container, number) as (media, track):
            count = len(sound_tracks(media))
            check_track(media, track)
        yield _track_blocks(file, container, number)
        number += 1


def _track_blocks(file: AudioFile, container: str, number: int) -> Blocks:
    with open_track(file, container, number) as (media, track):
        yield from compressed.read_blocks(media, track)
