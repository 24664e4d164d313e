"""CPU time and memory from a WAV file to an outcome, on one core, beside BioSPPy's `pcg()`.

Run `python -m benchmarks.engine RECORDING` with the `bench` extra installed.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.measuring import cpu_ms, peak_mb
from processing.audio import decode
from processing.pipeline import screen_file

RATE_HZ = 48_000


def looped(recording: Path, seconds: int, folder: Path) -> Path:
    path = folder / f"{seconds}.wav"
    samples = np.resize(decode(recording, RATE_HZ).samples, seconds * RATE_HZ)
    soundfile.write(path, samples, RATE_HZ, "PCM_16")
    return path


def biosppy_ms(path: Path) -> float:
    """It gets our resampling to 2,000 Hz: at 48 kHz it runs for minutes."""
    from biosppy.signals.pcg import pcg

    return cpu_ms(lambda: pcg(decode(path, 2000).samples, 2000, show=False), 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path, help="a real heart recording, looped to length")
    recording = parser.parse_args().recording
    with tempfile.TemporaryDirectory() as tmp:
        short, long = (looped(recording, seconds, Path(tmp)) for seconds in (30, 600))
        short_ms, long_ms = (
            cpu_ms(lambda: screen_file(short), 30),
            cpu_ms(lambda: screen_file(long), 3),
        )
        print(f"30 s: {short_ms:.1f} ms")
        print(f"10 minutes: {long_ms:.0f} ms, {long_ms / short_ms:.1f} times as long")
        print(f"10 minutes: {peak_mb(screen_file, long):.0f} MB for the whole process")
        theirs_ms = biosppy_ms(short)
        print(f"BioSPPy: {theirs_ms:.0f} ms, {theirs_ms / short_ms:.1f} times ours")


if __name__ == "__main__":
    main()
