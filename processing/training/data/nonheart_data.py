"""Gather a data set of sounds that are not a heart, from Debian's packages.

The corpus has 77, and a network learns so few by heart. This needs `apt-get` and `dpkg-deb`.
"""

import argparse
import csv
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from tqdm import tqdm

from processing.arrays import Floats
from processing.audio import AudioError, Sound, decode
from processing.audio.encode import wav_bytes
from processing.beats.spectrum import RATE_HZ
from processing.simulation import noises

ONE_VOICE = tuple(f"asterisk-core-sounds-{language}-wav" for language in ("en", "fr", "ru"))
PACKAGES = (
    *ONE_VOICE,
    *("asterisk-moh-opsound-wav", "fretsonfire-songs-muldjord", "lomiri-sounds"),
    *("sonic-pi-samples", "lmms-common", "scratch", "tuxpaint-stamps-default"),
    *("minetest-data", "lincity-ng-data", "flare-game", "wesnoth-1.16-data"),
    *("colobot-common-sounds", "caveexpress-data"),
)
WHOLE_SOURCE, LOOPED_SOURCE = "everyday", "everyday-looped"
EVERYDAY_SOURCES = {WHOLE_SOURCE, LOOPED_SOURCE}
SUFFIXES = {".wav", ".ogg", ".flac", ".mp3"}
# Imitations of a heart, single cycles of a tone, and thousands of spoken captions.
LEFT_OUT = re.compile(r"heart|/waveforms/|_desc")
CLIP_S, SHORTEST_S, LONGEST_STRIKE_S = 10, 3, 1.2
CLIPS_A_FILE, CLIPS_A_VOICE = 4, 40
PEAK = 30_000 / 2**15


def gather(unpacked: Path, out: Path, seed: int) -> int:
    """Write clips and a manifest from one folder a package. Returns the number of clips."""
    rng = np.random.default_rng(seed)
    out.mkdir(parents=True, exist_ok=True)
    rows: list[tuple[str, ...]] = []
    for package in tqdm(sorted(unpacked.iterdir()), desc="Cutting clips"):
        for number, (source, family, samples) in enumerate(_clips(package, rng)):
            if package.name in ONE_VOICE and number == CLIPS_A_VOICE:
                break
            name = f"{package.name}-{family}-{number}.wav"
            _write(out / name, samples)
            # Takes of one sound, and all of one voice, stay on one side of the split.
            subject = package.name if package.name in ONE_VOICE else f"{package.name}-{family}"
            rows.append((name, source, subject, "artifact"))
    with (out / "manifest.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("file", "source", "subject", "label"), *rows])
    return len(rows)


def _clips(package: Path, rng: np.random.Generator) -> Iterator[tuple[str, str, Floats]]:
    for path in sorted(package.rglob("*")):
        if path.suffix not in SUFFIXES or LEFT_OUT.search(path.relative_to(package).as_posix()):
            continue
        try:
            sound = decode(path, RATE_HZ)
        except AudioError:
            continue
        family = re.sub("[^a-z]", "", path.stem.lower())
        if sound.duration_s >= SHORTEST_S:
            length = CLIP_S * RATE_HZ
            count = int(np.clip(sound.duration_s // CLIP_S, 1, CLIPS_A_FILE))
            for start in np.linspace(0, len(sound.samples), count, endpoint=False).astype(int):
                yield WHOLE_SOURCE, family, sound.samples[start : start + length]
        elif sound.duration_s <= LONGEST_STRIKE_S and package.name not in ONE_VOICE:
            yield LOOPED_SOURCE, family, noises.repeated(rng, CLIP_S, sound.samples)


def _write(path: Path, samples: Floats) -> None:
    loud = samples * PEAK / (np.abs(samples).max() + 1e-9)
    path.write_bytes(wav_bytes(Sound(loud.astype(np.float32), RATE_HZ)))


def _unpack(folder: Path) -> Path:
    subprocess.run(["apt-get", "download", *PACKAGES], cwd=folder, check=True)
    (unpacked := folder / "unpacked").mkdir()
    for archive in folder.glob("*.deb"):
        package = unpacked / archive.name.partition("_")[0]
        subprocess.run(["dpkg-deb", "--extract", archive, package], check=True)
    return unpacked


def main() -> None:
    parser = argparse.ArgumentParser(prog=f"python -m {__spec__.name}", description=__doc__)
    parser.add_argument("out", type=Path, help="the folder to write the data set to")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        try:
            unpacked = _unpack(Path(folder))
        except (FileNotFoundError, subprocess.CalledProcessError) as error:
            parser.exit(1, f"The packages could not be fetched, which needs Debian 12: {error}\n")
        print(f"Wrote {gather(unpacked, options.out, options.seed)} clips to {options.out}.")


if __name__ == "__main__":
    main()
