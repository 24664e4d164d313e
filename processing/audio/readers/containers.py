"""The containers that may be opened, told apart by their first bytes.

The decoder is handed the name found here and never guesses, so it cannot be led into a
playlist or a script, which would open other files and addresses.
"""

import re
from typing import BinaryIO

from processing.audio.errors import AudioError, Problem

SUFFIXES = frozenset(
    {".wav", ".wave", ".w64", ".aif", ".aifc", ".aiff", ".caf", ".au", ".flac"}
    | {".m4a", ".qta", ".aac", ".mp3", ".ogg", ".oga", ".opus", ".weba", ".mka", ".wma"}
    | {".amr", ".awb", ".3ga", ".3gp", ".3gpp", ".3g2"}
    | {".mp4", ".m4v", ".mov", ".webm", ".mkv", ".avi", ".wmv"}
)
"""For file pickers and for finding recordings in folders. Decoding ignores names."""

# Keys are FFmpeg's demuxer names, but for RIFX, big-endian WAV, which it reads as noise.
SIGNATURES = {
    "wav": rb"(RIFF|RF64|BW64)....WAVE",
    "rifx": rb"RIFX....WAVE",
    "w64": rb"riff\x2e\x91\xcf\x11",
    "aiff": rb"FORM....AIF[FC]",
    "caf": rb"caff",
    "au": rb"\.snd",
    "flac": rb"fLaC",
    "ogg": rb"OggS",
    "mov": rb"\x00...(ftyp(?!hei[cx]|mif1|avif)|moov|wide|free|skip)|....mdat",
    "matroska": rb"\x1a\x45\xdf\xa3",
    "amr": rb"#!AMR",
    "asf": rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
    "avi": rb"RIFF....AVI ",
    "aac": rb"\x00*\xff[\xf0\xf1\xf8\xf9]",
    "mp3": rb"\x00*\xff[\xe2\xe3\xf2-\xf5\xfa-\xfd]",
}
PLAYLIST = rb"(?i)(\xef\xbb\xbf)?\s*(#EXTM3U|\[playlist]|ffconcat|<asx|\[InternetShortcut|\w+://)"
HEAD_BYTES = 2048
ID3_HEADER_BYTES = 10


def identify(file: BinaryIO) -> str:
    """The container's name. The file is left at its start."""
    head = file.read(HEAD_BYTES)
    tagged = head.startswith(b"ID3")
    if tagged:
        size = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[9:5:-1]))
        file.seek(ID3_HEADER_BYTES + size)
        head = file.read(HEAD_BYTES)
    file.seek(0)
    for name, signature in SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    if re.match(PLAYLIST, head):
        raise AudioError(Problem.PLAYLIST)
    if tagged:
        return "mp3"
    raise AudioError(Problem.NOT_AUDIO)
