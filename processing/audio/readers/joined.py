"""Apps that record in chunks often join them as they are, each with its own WAV header."""

import re
from itertools import pairwise

from processing.audio.errors import AudioError, Problem
from processing.audio.readers.files import AudioFile
from processing.audio.readers.size_fields import samples_fill_file

HEADER = re.compile(rb"RIF[FX]....WAVE", re.DOTALL)
HEADER_BYTES = 12
SEARCH_BYTES = 2**18
# Ten minutes in chunks of 40 ms. Each chunk costs as much to open as a file.
MAX_PARTS = 15_000


def wav_parts(file: AudioFile) -> list[range]:
    """The bytes of each WAV file within this one.

    Headers are searched for, since a recorder that streams does not know the sizes to write.
    """
    starts = {0}
    # Most files are whole. Some joiners only mend the first header, and that shows early on.
    seems_whole = samples_fill_file(file)
    for position in range(0, file.size, SEARCH_BYTES):
        file.seek(position)
        found = HEADER.finditer(file.read(SEARCH_BYTES + HEADER_BYTES))
        starts.update(position + header.start() for header in found)
        if len(starts) > MAX_PARTS:
            raise AudioError(Problem.CORRUPT)
        if seems_whole and len(starts) == 1:
            break
    file.seek(0)
    return [range(*ends) for ends in pairwise([*sorted(starts), file.size])]
