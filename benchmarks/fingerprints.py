"""How well fingerprints find re-encoded copies, and how close different recordings come.

python -m benchmarks.fingerprints data
"""

import argparse
import tempfile
from pathlib import Path

import av
import numpy as np

from processing.audio import decode
from processing.curation.fingerprints import MAX_DISTANCE, RATE_HZ, distances, fingerprint
from processing.curation.starter import starter_recordings
from processing.datasets import read_dataset

CODECS = {
    "AAC, 64 kbit/s": ("m4a", "aac", 44_100, 64_000),
    "MP3, 32 kbit/s": ("mp3", "libmp3lame", 16_000, 32_000),
    "Opus, 24 kbit/s": ("ogg", "libopus", 48_000, 24_000),
}
ENCODED_S = 11


def reencode(source: Path, target: Path, codec: str, rate_hz: int, bit_rate: int) -> None:
    samples = decode(source, rate_hz).samples[: ENCODED_S * rate_hz]
    frame = av.AudioFrame.from_ndarray(samples[None] * 0.7, format="fltp", layout="mono")
    frame.sample_rate = rate_hz
    with av.open(target, "w") as container:
        stream = container.add_stream(codec, rate=rate_hz, layout="mono")
        stream.bit_rate = bit_rate
        container.mux([*stream.encode(frame), *stream.encode(None)])


def report_copies(paths: list[Path], scratch: Path) -> None:
    originals = [fingerprint(decode(path, RATE_HZ)) for path in paths]
    for title, (suffix, *settings) in CODECS.items():
        copies = []
        for path in paths:
            reencode(path, scratch / f"copy.{suffix}", *settings)
            copies.append(fingerprint(decode(scratch / f"copy.{suffix}", RATE_HZ)))
        apart = distances(originals, copies).diagonal()
        print(
            f"{title}: found {(apart < MAX_DISTANCE).sum()} of {len(paths)}; "
            f"median distance {np.median(apart):.3f}, largest {apart.max():.3f}"
        )


def report_strangers() -> None:
    known = starter_recordings()
    apart = distances(known.fingerprints, known.fingerprints)
    apart[np.tril_indices(len(apart))] = 1
    matches = np.argwhere(apart < MAX_DISTANCE)
    print(f"{len(matches)} pairs among the starter's {len(apart):,} recordings match:")
    for first, second in matches:
        print(f"  {known.names[first]} {known.names[second]} {apart[first, second]:.3f}")
    print(f"The closest of the other pairs: {apart[apart >= MAX_DISTANCE].min():.3f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--recordings", type=int, default=60)
    options = parser.parse_args()
    entries = read_dataset(options.corpus).entries
    chosen = np.random.default_rng(0).choice(len(entries), options.recordings, replace=False)
    with tempfile.TemporaryDirectory() as scratch:
        report_copies([entries[index].path for index in chosen], Path(scratch))
    report_strangers()


if __name__ == "__main__":
    main()
