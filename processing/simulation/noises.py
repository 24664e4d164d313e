"""Sounds that are not a heart, the rhythmic ones above all. Samples are at 2,000 Hz."""

from collections.abc import Callable

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import RATE_HZ
from processing.simulation.waves import add_at, band_noise

Noise = Callable[[np.random.Generator, float], Floats]


def clock(rng: np.random.Generator, duration_s: float) -> Floats:
    """Evenly spaced ticks, of one kind or two."""
    ticks = [_strike(rng, (150, 800), (0.003, 0.04)) for _ in range(rng.integers(1, 3))]
    step_s = rng.choice([0.25, 0.5, 1.0, rng.uniform(0.2, 1.3)])
    return _play(rng, duration_s, ticks, [step_s], jitter_s=0.001)


def thumps(rng: np.random.Generator, duration_s: float) -> Floats:
    """One low sound repeated evenly, as from a kick drum, a metronome or a machine."""
    thump = _strike(rng, (35, 200), (0.012, 0.15))
    return _play(rng, duration_s, [thump], [rng.uniform(0.25, 1.4)], rng.choice([0, 0.01]))


def knocks(rng: np.random.Generator, duration_s: float) -> Floats:
    """Groups of raps on one surface."""
    gaps_s = [rng.uniform(0.13, 0.35)] * rng.integers(2, 6) + [rng.uniform(0.4, 1.8)]
    return _play(rng, duration_s, [_strike(rng, (70, 500), (0.01, 0.07))], gaps_s, 0.012)


def taps(rng: np.random.Generator, duration_s: float) -> Floats:
    """Bumps with no rhythm."""
    strikes = [_strike(rng, (35, 500), (0.008, 0.06)) for _ in range(rng.integers(1, 5))]
    gaps_s = list(0.08 + rng.exponential(rng.uniform(0.2, 0.9), 60))
    return _play(rng, duration_s, strikes, gaps_s, 0)


def footsteps(rng: np.random.Generator, duration_s: float) -> Floats:
    """A heel, then a scuffing toe."""
    heel = _strike(rng, (40, 250), (0.015, 0.08), roughness=rng.uniform(0.3, 2))
    toe = _strike(rng, (120, 700), (0.01, 0.06), roughness=2) * rng.uniform(0, 0.6)
    roll_s = rng.uniform(0.04, 0.14)
    return _play(rng, duration_s, [heel, toe], [roll_s, rng.uniform(0.35, 0.9) - roll_s], 0.012)


def drums(rng: np.random.Generator, duration_s: float) -> Floats:
    """A bar of kick, snare and tom on a strict grid."""
    kit = [
        _strike(rng, (40, 100), (0.04, 0.2)),
        _strike(rng, (150, 330), (0.03, 0.12), roughness=2),
        _strike(rng, (80, 250), (0.05, 0.25)),
    ]
    hits = rng.choice([2, 4, 6, 8])
    bar = [kit[hit % 2 if rng.random() < 0.75 else rng.integers(3)] for hit in range(hits)]
    steps = rng.choice([1, 2, 2, 3], hits) if rng.random() < 0.5 else np.full(hits, 2)
    return _play(rng, duration_s, bar, list(steps * 30 / rng.uniform(60, 170)), 0.002)


def steady(rng: np.random.Generator, duration_s: float) -> Floats:
    """Hiss or hum, which may throb."""
    times_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    hiss = band_noise(rng, len(times_s), RATE_HZ, rng.uniform(5, 100), rng.uniform(100, 1500))
    hum = np.sin(2 * np.pi * rng.uniform(40, 500) * times_s) * rng.choice([0, 1, 30])
    throb = np.sin(2 * np.pi * rng.uniform(0.2, 4) * times_s) * rng.choice([0, 0, 0.5, 1])
    return (hiss + hum) * (1 + throb)


def beeps(rng: np.random.Generator, duration_s: float) -> Floats:
    """A tone switched on and off."""
    times_s = np.arange(round(rng.uniform(0.05, 0.4) * RATE_HZ)) / RATE_HZ
    tone = np.sin(2 * np.pi * rng.uniform(150, 800) * times_s)
    return _play(rng, duration_s, [tone], [times_s[-1] + rng.uniform(0.1, 1)], 0)


def rubbing(rng: np.random.Generator, duration_s: float) -> Floats:
    """Rough bursts, as when a microphone slides over skin or cloth."""
    length = round(duration_s * RATE_HZ)

    def wander(pace_hz: float) -> Floats:
        knots = rng.standard_normal(int(duration_s * pace_hz) + 2)
        return np.interp(np.linspace(0, len(knots) - 1, length), range(len(knots)), knots)

    roughness = np.exp(rng.uniform(0.8, 1.6) * wander(rng.uniform(2, 7)) + 0.8 * wander(45))
    return roughness * band_noise(rng, length, RATE_HZ, 20, rng.uniform(120, 900))


def repeated(rng: np.random.Generator, duration_s: float, strike: Floats) -> Floats:
    """A recorded sound played over and over: evenly, in groups or at random."""
    even = [rng.uniform(0.25, 1.3)]
    grouped = [rng.uniform(0.13, 0.35)] * rng.integers(2, 6) + [rng.uniform(0.4, 1.8)]
    scattered = list(0.08 + rng.exponential(rng.uniform(0.2, 0.9), 60))
    gaps_s = (even, even, grouped, scattered)[rng.integers(4)]
    strike = strike / (np.abs(strike).max(initial=0) + 1e-9)
    return _play(rng, duration_s, [strike], gaps_s, rng.choice([0, 0.005, 0.02]))


HEARTLESS: tuple[Noise, ...] = (clock, thumps, knocks, taps, footsteps, drums, steady, beeps)


def _strike(
    rng: np.random.Generator,
    pitch_hz: tuple[float, float],
    decay_s: tuple[float, float],
    roughness: float | None = None,
) -> Floats:
    """A sudden onset that rings down, with pitch and decay drawn from the given ranges."""
    pitch, decay = (np.exp(rng.uniform(*np.log(span))) for span in (pitch_hz, decay_s))
    times_s = np.arange(round((6 * decay + 0.02) * RATE_HZ)) / RATE_HZ
    cycles = pitch * (times_s + rng.choice([0, 0, 0.03]) * (1 - np.exp(-times_s / 0.03)))
    wave = np.sin(2 * np.pi * cycles)
    for ratio in rng.uniform(1.4, 4, rng.integers(3)):
        wave += rng.uniform(0.1, 0.7) * np.sin(2 * np.pi * min(ratio, 900 / pitch) * cycles)
    roughness = rng.choice([0, 0.1, 0.6]) if roughness is None else roughness
    wave += roughness * band_noise(rng, len(wave), RATE_HZ, pitch / 2, pitch * rng.uniform(1.5, 8))
    return wave * np.exp(-times_s / decay) / (1 + roughness)


def _play(
    rng: np.random.Generator,
    duration_s: float,
    pieces: list[Floats],
    gaps_s: list[float],
    jitter_s: float,
) -> Floats:
    length = round(duration_s * RATE_HZ)
    samples = band_noise(rng, length, RATE_HZ, 10, 900) * 10 ** rng.uniform(-5, -1.1)
    unevenness = rng.choice([0, 0.1, 0.3])
    at_s, count = rng.uniform(0, 0.3), 0
    while at_s < duration_s:
        piece = pieces[count % len(pieces)] * np.exp(rng.normal(0, unevenness))
        add_at(samples, piece, round((at_s + rng.normal(0, jitter_s)) * RATE_HZ))
        at_s += gaps_s[count % len(gaps_s)]
        count += 1
    return samples
