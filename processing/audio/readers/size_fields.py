"""Recorders that stream, or are stopped suddenly, leave wrong size fields in a WAV or AIFF."""

import re
from typing import Literal

from processing.audio.readers.files import AudioFile

ByteOrder = Literal["little", "big"]

BYTE_ORDERS: dict[bytes, ByteOrder] = {b"RIFF": "little", b"RIFX": "big", b"FORM": "big"}
FIRST_CHUNK_AT = 12
CHUNK_HEADER_BYTES = 8
# RF64 keeps its sizes apart, in a first chunk named ds64.
RF64_DATA_SIZE_AT = 28
# Real files have a handful of chunks before the samples.
MAX_CHUNKS = 100
# Less than this after the declared end is padding or a short tag, not lost sound.
TRAILER_BYTES = 512


def mend_sizes(file: AudioFile) -> None:
    """Patch the size fields to cover the samples that are really there."""
    head = file.read(RF64_DATA_SIZE_AT + 8)
    order = BYTE_ORDERS.get(head[:4])
    if head[FIRST_CHUNK_AT:].startswith(b"ds64") and (data := _find_data(file, "little")):
        start, declared = data[0], int.from_bytes(head[RF64_DATA_SIZE_AT:], "little")
        size = _true_size(file, start, declared, "little")
        file.patches.update(enumerate(size.to_bytes(8, "little"), RF64_DATA_SIZE_AT))
    elif order and (data := _find_data(file, order)):
        start, declared = data
        size = _true_size(file, start, declared, order)
        file.patches.update(enumerate((file.size - CHUNK_HEADER_BYTES).to_bytes(4, order), 4))
        file.patches.update(enumerate(size.to_bytes(4, order), start - 4))
    file.seek(0)


def samples_fill_file(file: AudioFile) -> bool:
    """Whether a WAV's samples, at their declared size, end where the file does."""
    order = BYTE_ORDERS.get(_chunk_at(file, 0, "little")[0])
    data = _find_data(file, order) if order else None
    return data is not None and sum(data) == file.size


def _chunk_at(file: AudioFile, position: int, order: ByteOrder) -> tuple[bytes, int]:
    file.seek(position)
    header = file.read(CHUNK_HEADER_BYTES)
    return header[:4], int.from_bytes(header[4:], order)


def _find_data(file: AudioFile, order: ByteOrder) -> tuple[int, int] | None:
    """Where the samples start, and their declared size."""
    position = FIRST_CHUNK_AT
    for _ in range(MAX_CHUNKS):
        name, size = _chunk_at(file, position, order)
        position += CHUNK_HEADER_BYTES
        if position > file.size:
            break
        if name in (b"data", b"SSND"):
            return position, size
        position += size + size % 2
    return None


def _true_size(file: AudioFile, start: int, declared: int, order: ByteOrder) -> int:
    end = start + declared
    # A size of nothing was never filled in, so even a little after it is sound.
    only_a_trailer = declared > 0 and 0 <= file.size - end < TRAILER_BYTES
    return declared if only_a_trailer or _chunk_follows(file, end, order) else file.size - start


def _chunk_follows(file: AudioFile, end: int, order: ByteOrder) -> bool:
    """Whether the samples can stop here, before another chunk or a tag."""
    if end > file.size:
        return False
    # Some writers leave out the byte that pads an odd size.
    for position in {end, end + end % 2}:
        name, size = _chunk_at(file, position, order)
        if name.startswith(b"ID3") or (re.fullmatch(rb"[\w ]{4}", name) and size < file.size):
            return True
    return False
