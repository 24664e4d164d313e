"""Opening a file for the decoding libraries."""

import io
import os
import stat
from pathlib import Path
from typing import TYPE_CHECKING

from processing.audio.errors import AudioError, Problem
from processing.audio.limits import MAX_BYTES

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class _Part(io.FileIO):
    """Some of a file's bytes, as if they were all of it."""

    def __init__(self, path: str | os.PathLike[str], start: int, size: int) -> None:
        super().__init__(path)
        self._start, self._size = start, size
        super().seek(start)

    def tell(self) -> int:
        return super().tell() - self._start

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        position = offset + {os.SEEK_CUR: self.tell(), os.SEEK_END: self._size}.get(whence, 0)
        if position < 0:
            raise OSError("The position is before the start.")
        return super().seek(self._start + position) - self._start

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        return super().readinto(memoryview(buffer)[: max(self._size - self.tell(), 0)]) or 0


class AudioFile(io.BufferedReader):
    """A file with no name for a library to guess from, whose header can be mended in memory."""

    def __init__(self, path: str | os.PathLike[str], size: int, start: int | None = None) -> None:
        super().__init__(io.FileIO(path) if start is None else _Part(path, start, size))
        self.size = size
        self.patches: dict[int, int] = {}
        """Bytes that `readinto` gives in place of the stored ones, by position."""

    @property
    def name(self) -> str:
        return "audio"

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        # Damaged headers point anywhere, and an exception cannot cross the C callers.
        try:
            return super().seek(offset, whence)
        except (OSError, OverflowError, ValueError):
            return -1

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        start = self.tell()
        count = super().readinto(buffer)
        for position, byte in self.patches.items():
            if start <= position < start + count:
                memoryview(buffer)[position - start] = byte
        return count


def open_audio(path: str | os.PathLike[str]) -> AudioFile:
    try:
        status = Path(path).stat()
    except (FileNotFoundError, NotADirectoryError, ValueError) as error:
        raise AudioError(Problem.MISSING) from error
    except OSError as error:
        raise AudioError(Problem.UNREADABLE) from error
    if stat.S_ISDIR(status.st_mode):
        raise AudioError(Problem.FOLDER)
    # Opening a pipe would wait for ever.
    if not stat.S_ISREG(status.st_mode):
        raise AudioError(Problem.NOT_AUDIO)
    if status.st_size == 0:
        raise AudioError(Problem.EMPTY)
    if status.st_size > MAX_BYTES:
        raise AudioError(Problem.TOO_LARGE)
    try:
        return AudioFile(path, status.st_size)
    except OSError as error:
        raise AudioError(Problem.UNREADABLE) from error
