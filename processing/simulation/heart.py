"""A heart with a chosen rate, murmur, extra sound and early beats."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.results import HeartSound
from processing.simulation.waves import add_at, band_noise
from processing.vocabulary import MurmurTiming

# Each murmur's envelope, as levels at shares of its phase of the beat.
MURMUR_SHAPES = {
    MurmurTiming.EARLY_SYSTOLIC: ([0, 0.1, 0.35, 0.65, 1], [0.6, 1, 0.8, 0, 0]),
    MurmurTiming.MID_SYSTOLIC: ([0, 0.12, 0.5, 0.88, 1], [0, 0.1, 1, 0.1, 0]),
    MurmurTiming.LATE_SYSTOLIC: ([0, 0.4, 0.7, 1], [0, 0, 0.8, 1]),
    MurmurTiming.HOLOSYSTOLIC: ([0, 0.1, 0.9, 1], [0.8, 1, 1, 0.8]),
    MurmurTiming.DIASTOLIC: ([0, 0.08, 0.5, 0.9, 1], [0.7, 1, 0.5, 0.05, 0]),
}
EARLY_BEAT_SHARE = 0.62
MURMUR_LEVEL = 0.16
PEAK = 0.7


@dataclass(frozen=True)
class Simulation:
    sound: Sound
    sounds: list[HeartSound]
    extra_sounds_s: list[float]
    early_beats_s: list[float]


def simulate(
    *,
    heart_rate_bpm: float = 72,
    duration_s: float = 12,
    murmur: MurmurTiming | None = None,
    extra_sound: bool = False,
    early_beats: int = 0,
    noise: float = 0.02,
    rate_hz: int = 2000,
    seed: int = 0,
) -> Simulation:
    """`noise` is the background's RMS against the peak of S1. The seed also picks the timbre."""
    rng = np.random.default_rng(seed)
    length, beat_s = round(duration_s * rate_hz), 60 / heart_rate_bpm
    # Systole shortens far less than diastole as the rate rises.
    to_s2_s = min(0.35 * beat_s**0.5, 0.5 * beat_s, 0.42) * rng.uniform(0.92, 1.05)
    s1_s, s2_s = min(0.115, 0.52 * to_s2_s), min(0.09, 0.42 * to_s2_s)
    s1 = _thud(rng, s1_s, rng.uniform(40, 80), rate_hz)
    s2 = _thud(rng, s2_s, rng.uniform(60, 120), rate_hz) * rng.uniform(0.5, 1.1)
    s3 = _thud(rng, 0.07, rng.uniform(35, 55), rate_hz) * 0.5
    onsets_s, early_beats_s = _onsets(rng, beat_s, duration_s, early_beats, to_s2_s + s2_s + 0.04)

    samples, swell = np.zeros(length), np.zeros(length)
    sounds: list[HeartSound] = []
    extra_sounds_s: list[float] = []
    for start_s, next_s in pairwise(onsets_s):
        first = HeartSound("S1", start_s, start_s + s1_s)
        second = HeartSound("S2", start_s + to_s2_s, start_s + to_s2_s + s2_s)
        for sound, wave in ((first, s1), (second, s2)):
            add_at(samples, wave * rng.uniform(0.85, 1.1), round(sound.start_s * rate_hz))
            if sound.start_s >= 0 and sound.end_s <= duration_s:
                sounds.append(sound)
        if murmur is not None:
            diastolic = murmur == MurmurTiming.DIASTOLIC
            from_s, to_s = (second.end_s, next_s) if diastolic else (first.end_s, second.start_s)
            shares = np.linspace(0, 1, round((to_s - from_s + 0.03) * rate_hz))
            shape = np.interp(shares, *MURMUR_SHAPES[murmur])
            add_at(swell, shape, round((from_s - 0.015) * rate_hz))
        s3_s = second.end_s + 0.06
        if extra_sound and 0 < s3_s < min(next_s, duration_s) - 0.1:
            add_at(samples, s3, round(s3_s * rate_hz))
            extra_sounds_s.append(s3_s + 0.035)

    if murmur is not None:
        samples += MURMUR_LEVEL * swell * band_noise(rng, length, rate_hz, 90, 380)
    hiss, rumble = (band_noise(rng, length, rate_hz, 15, high_hz) for high_hz in (900, 120))
    samples += noise * (0.6 * hiss + 0.8 * rumble)
    samples *= PEAK / max(np.abs(samples).max(), 1e-9)
    return Simulation(
        Sound(samples.astype(np.float32), rate_hz), sounds, extra_sounds_s, early_beats_s
    )


def _thud(rng: np.random.Generator, length_s: float, pitch_hz: float, rate_hz: int) -> Floats:
    """A few falling partials under one swell, with a peak of 1."""
    share = np.linspace(0, 1, round(length_s * rate_hz))
    cycles = pitch_hz * length_s * (share - rng.uniform(0, 0.15) * share**2)
    brightness = rng.uniform(0, 0.55)
    wave = np.zeros(len(share))
    for order, ratio in enumerate((1, 1.7, 2.6, 3.7)):
        wave += brightness**order * np.sin(2 * np.pi * (ratio * cycles + rng.random()))
    wave *= np.sin(np.pi * share ** rng.uniform(0.35, 1)) ** 2
    return wave / np.abs(wave).max()


def _onsets(
    rng: np.random.Generator, beat_s: float, duration_s: float, early: int, soonest_s: float
) -> tuple[list[float], list[float]]:
    """The start of each beat from before the recording until after it, and of the early ones."""
    beats = int(duration_s / beat_s) + 4
    breathing = 1 + 0.02 * np.sin(np.arange(beats) * beat_s * 1.5 + rng.uniform(0, 6))
    onsets_s = np.cumsum(beat_s * breathing) - beat_s * rng.uniform(1.3, 1.8)
    places = np.arange(3, beats - 5, 3)
    if early > len(places):
        raise ValueError(f"Only {len(places)} early beats fit in {duration_s:g} s at this rate.")
    chosen = np.sort(rng.choice(places, early, replace=False))
    onsets_s[chosen] = onsets_s[chosen - 1] + max(EARLY_BEAT_SHARE * beat_s, soonest_s)
    return onsets_s.tolist(), onsets_s[chosen].tolist()
