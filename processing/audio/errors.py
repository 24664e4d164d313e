"""Why a file cannot be heard, in words for the person who made it."""

from enum import StrEnum


class Problem(StrEnum):
    """Stable codes: sites store them, and translate by them."""

    MISSING = "missing"
    FOLDER = "folder"
    UNREADABLE = "unreadable"
    EMPTY = "empty"
    HEADER_ONLY = "header_only"
    NOT_AUDIO = "not_audio"
    PLAYLIST = "playlist"
    NO_SOUND_TRACK = "no_sound_track"
    UNSUPPORTED = "unsupported"
    CORRUPT = "corrupt"
    TOO_LARGE = "too_large"
    TOO_LONG = "too_long"
    BAD_RATE = "bad_rate"
    TOO_MANY_CHANNELS = "too_many_channels"


def gettext_noop(text: str) -> str:
    """Marks text for a site's translators. The engine itself speaks English."""
    return text


MESSAGES = {
    Problem.MISSING: gettext_noop("This file does not exist. Check its name and try again."),
    Problem.FOLDER: gettext_noop("This is a folder, not a recording. Choose a file inside it."),
    Problem.UNREADABLE: gettext_noop(
        "This file could not be opened. Check that you are allowed to read it."
    ),
    Problem.EMPTY: gettext_noop("This file is empty. Please record again."),
    Problem.HEADER_ONLY: gettext_noop(
        "This recording is empty: it stopped before any sound was saved. Please record again."
    ),
    Problem.NOT_AUDIO: gettext_noop(
        "This is not an audio file that we can read. "
        "Choose a recording, such as a WAV, M4A or MP3 file, or a video with sound."
    ),
    Problem.PLAYLIST: gettext_noop(
        "This is a playlist or a link, not audio. Choose the recording itself."
    ),
    Problem.NO_SOUND_TRACK: gettext_noop(
        "This video has no sound. Record again with the microphone on."
    ),
    Problem.UNSUPPORTED: gettext_noop(
        "The sound in this file is stored in a format that we cannot read. "
        "Save it as WAV, M4A or MP3 and try again."
    ),
    Problem.CORRUPT: gettext_noop(
        "This file is damaged or incomplete, so its sound cannot be read. "
        "Send it again, or make a new recording."
    ),
    Problem.TOO_LARGE: gettext_noop(
        "This file is too large. The limit is 250 MB. About 20 seconds of sound is enough."
    ),
    Problem.TOO_LONG: gettext_noop(
        "This recording is too long. The limit is 10 minutes. About 20 seconds is enough."
    ),
    Problem.BAD_RATE: gettext_noop(
        "This file's sample rate is too low or too high to use. "
        "Record again with your recorder's usual settings."
    ),
    Problem.TOO_MANY_CHANNELS: gettext_noop(
        "This recording has more than 8 channels. Save it as mono or stereo and try again."
    ),
}


class AudioError(ValueError):
    """`str(error)` can be shown as it is: it never holds the file's name or content."""

    def __init__(self, code: Problem) -> None:
        super().__init__(code)
        self.code = Problem(code)

    def __str__(self) -> str:
        return MESSAGES[self.code]
