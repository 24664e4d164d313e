"""The decoded copy of a recording. Only workers decode originals; everything else reads this."""

from processing.audio import Sound, decode
from screening.core.storage import local_path
from screening.recordings.models import Recording

# A digital stethoscope's rate: all that a heart makes, at a twelfth of a phone recording's size.
DECODED_RATE_HZ = 4000
DECODED_PART = "decoded.flac"


def load_sound(recording: Recording, rate_hz: int = DECODED_RATE_HZ) -> Sound:
    """The sound of an analysed recording, on the original's time axis."""
    with local_path(recording.decoded) as path:
        return decode(path, rate_hz)
