"""Proof that the installed decoder works, on the format that phones send."""

import tempfile
from pathlib import Path

import av
import numpy as np

from processing.audio import decode
from processing.audio.encode import flac_bytes

RATE_HZ = 8000
LEVEL = 0.5


def decode_a_tone() -> None:
    """Writes an m4a, and takes it through what an upload and its playback go through."""
    tone = LEVEL * np.sin(2 * np.pi * 100 * np.arange(RATE_HZ) / RATE_HZ)
    frame = av.AudioFrame.from_ndarray(tone[None].astype(np.float32), "fltp", "mono")
    frame.sample_rate = RATE_HZ
    with tempfile.TemporaryDirectory() as scratch:
        memo, copy = Path(scratch, "tone.m4a"), Path(scratch, "tone.flac")
        with av.open(memo, "w") as media:
            track = media.add_stream("aac", RATE_HZ, layout="mono")
            media.mux([*track.encode(frame), *track.encode(None)])
        copy.write_bytes(flac_bytes(decode(memo)))
        if not np.abs(decode(copy).samples).max() > LEVEL / 2:
            raise ValueError("A tone came out silent.")
