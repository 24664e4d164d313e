"""The fast path: plain samples in WAV, AIFF and their kin, read by libsndfile."""

from collections.abc import Iterator

import soundfile

from processing.audio.errors import AudioError, Problem
from processing.audio.limits import check_length, check_shape
from processing.audio.readers.blocks import Block, to_float
from processing.audio.readers.files import AudioFile
from processing.audio.readers.size_fields import mend_sizes

CONTAINERS = {"wav", "rifx", "w64", "aiff", "caf", "au"}
ENCODINGS = ("PCM_", "FLOAT", "DOUBLE", "ULAW", "ALAW")
# Small enough to stay in the processor's cache, large enough to hide Python's overhead.
BLOCK_FRAMES = 2**17


def open_uncompressed(file: AudioFile, container: str) -> soundfile.SoundFile | None:
    """None when the file is one for FFmpeg, which also reads more kinds of damage."""
    if container not in CONTAINERS:
        return None
    mend_sizes(file)
    try:
        reader = soundfile.SoundFile(file)
    except soundfile.LibsndfileError:
        return None
    if reader.subtype.startswith(ENCODINGS):
        return reader
    reader.close()
    return None


def read_blocks(reader: soundfile.SoundFile) -> Iterator[Block]:
    check_shape(reader.samplerate, reader.channels)
    # libsndfile counts the frames that fit in the file, so the header cannot overstate them.
    check_length(reader.frames / reader.samplerate, reader.samplerate * reader.channels)
    # NumPy converts 16-bit samples several times faster than libsndfile does.
    dtype = "int16" if reader.subtype == "PCM_16" else "float32"
    try:
        while len(samples := reader.read(BLOCK_FRAMES, dtype, always_2d=True)):
            yield Block(to_float(samples), reader.samplerate)
    except soundfile.LibsndfileError as error:
        raise AudioError(Problem.CORRUPT) from error
