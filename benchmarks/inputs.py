"""The cost of reading audio and data sets, and what the playback copies do to real recordings.

OMP_NUM_THREADS=1 python -m benchmarks.inputs data
"""

import argparse
import io
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy.signal import butter, sosfilt

from benchmarks.measuring import cpu_ms, peak_mb
from processing.audio import AudioError, decode, probe
from processing.beats.denoising import denoise
from processing.datasets import Entry, read_dataset
from processing.playback import PLAYBACK_RATE_HZ, playback_wav
from processing.plots import SOUND_PLOTS
from tests.processing.audio.audio_files import compressed, plain, thumps

# A stand-in for a phone's speaker, not a measured one: 24 dB an octave below 500 Hz.
SPEAKER = butter(4, 500, "highpass", fs=PLAYBACK_RATE_HZ, output="sos")
RECORDINGS = 100


def read_or_refuse(job: Callable[[Path], object], path: Path) -> None:
    with suppress(AudioError):
        job(path)


def time_audio(path: Path) -> None:
    samples = thumps(48000, 30) + np.random.default_rng(0).normal(0, 0.002, 30 * 48000).astype("f4")
    stereo = np.tile((np.outer(samples, (1, 0.5)) * 2**15).astype(np.int16), (20, 1))
    for name, data, runs in (
        ("30 s, 48 kHz WAV", plain(samples, 48000), 31),
        ("30 s, 48 kHz AAC", compressed(samples, 48000, "ipod", "aac"), 11),
        ("2 hours of silent FLAC", plain(np.zeros(7200 * 8000, np.int16), 8000, "FLAC"), 5),
        ("10 minutes, 48 kHz stereo FLAC", plain(stereo, 48000, "FLAC"), 1),
    ):
        path.write_bytes(data)
        probed, decoded = (
            cpu_ms(partial(read_or_refuse, job, path), runs) for job in (probe, decode)
        )
        print(f"{name}: probe {probed:.1f} ms, decode {decoded:.1f} ms")
    print(f"  peak memory of a process that decodes it: {peak_mb(decode, path):.0f} MB")
    sound = decode(path)
    for name, draw in SOUND_PLOTS.items():
        print(f"  {name}: {cpu_ms(partial(draw, sound), 3):.1f} ms")


def level_db(samples: NDArray[np.floating]) -> float:
    return float(10 * np.log10(np.mean(samples**2) + 1e-20))


def speaker_gain_db(entry: Entry) -> float:
    sound = decode(entry.path)
    copies = (io.BytesIO(playback_wav(sound, small_speaker=small)) for small in (False, True))
    before, after = (level_db(sosfilt(SPEAKER, soundfile.read(copy)[0])) for copy in copies)
    return after - before


def denoising_change_db(entry: Entry, state: int) -> float:
    samples = decode(entry.path).samples
    inside = np.zeros(len(samples), bool)
    for span in entry.states:
        inside[round(span.start_s * 2000) : round(span.end_s * 2000)] = span.state == state
    return level_db(denoise(samples)[inside]) - level_db(samples[inside])


def report(name: str, measure: Callable[[Entry], float], entries: list[Entry]) -> None:
    values = [measure(entry) for entry in entries[:RECORDINGS]]
    low, median, high = np.percentile(values, [5, 50, 95])
    print(f"{name}: {median:+.1f} dB (9 in 10 from {low:+.1f} to {high:+.1f}), n = {len(values)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    corpus = parser.parse_args().corpus
    with tempfile.TemporaryDirectory() as scratch:
        time_audio(Path(scratch, "sound"))
    print(f"Reading the corpus: {cpu_ms(partial(read_dataset, corpus), 3):.1f} ms")
    entries = read_dataset(corpus).entries
    phones = [e for e in entries if e.source == "pascal-a" and e.label != "artifact"]
    report("Small-speaker copy through the speaker, phone recordings", speaker_gain_db, phones)
    soft = [e for e in entries if e.murmur_grade == "I/VI" and e.states]
    for state, name in ((1, "S1"), (2, "systole"), (4, "diastole")):
        report(
            f"Denoising, {name} of grade I murmurs", partial(denoising_change_db, state=state), soft
        )


if __name__ == "__main__":
    main()
