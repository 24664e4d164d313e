"""Give a heart with no murmur a textbook finding, at a level at which it can be heard."""

from dataclasses import dataclass, field

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.beats.spectrum import RATE_HZ, band_power
from processing.inference.murmurs import SYSTOLIC_TIMINGS
from processing.simulation import findings
from processing.simulation.waves import log_uniform

# How often each is drawn. `to-and-fro` is a systolic and an early diastolic murmur together.
FINDING_SHARES = {
    "none": 0.3,
    "systolic": 0.16,
    "early diastolic": 0.08,
    "to-and-fro": 0.03,
    "rumble": 0.12,
    "continuous": 0.08,
    "third sound": 0.09,
    "fourth sound": 0.09,
    "both gallops": 0.02,
    "click": 0.03,
}
# Peaks against those of S1 and S2, and the least power over the noise in the finding's own bands.
MURMUR_LEVELS, EXTRA_LEVELS = (0.04, 1.6), (0.15, 1.0)
MURMUR_OVER_NOISE, EXTRA_OVER_NOISE = 8, 15


@dataclass
class Example:
    """A heart at 2,000 Hz with its labels. Augmentations change it in place."""

    samples: Floats
    beats: Floats
    """As `processing.simulation.findings` takes them."""
    systolic: bool = False
    diastolic: bool = False
    timing: str = ""
    extra_sounds_s: list[float] = field(default_factory=list)

    @property
    def sound(self) -> Sound:
        """At half of full scale."""
        return Sound((0.5 * self.samples / np.abs(self.samples).max()).astype(np.float32), RATE_HZ)


def draw_finding(rng: np.random.Generator) -> str:
    return str(rng.choice(list(FINDING_SHARES), p=list(FINDING_SHARES.values())))


def with_finding(samples: Floats, beats: Floats, kind: str, rng: np.random.Generator) -> Example:
    example, length = Example(samples.copy(), beats), len(samples)
    peak, floor = _sounds_peak(samples, beats), np.quantile(band_power(samples), 0.4, axis=0)

    def add(wave: Floats, levels: tuple[float, float], over_noise: float) -> None:
        power = np.sort(band_power(wave), axis=0)
        power = power[int(0.96 * len(power)) :].mean(axis=0) + 1e-20
        own_bands = power > 0.1 * power.max()
        audible = np.sqrt(over_noise * np.min(floor[own_bands] / power[own_bands]))
        softest, loudest = np.array(levels) * peak / (np.abs(wave).max() + 1e-9)
        softest = max(softest, audible)
        example.samples += wave * log_uniform(rng, softest, max(loudest, 1.5 * softest))

    def add_murmur(wave: Floats, softest: float = MURMUR_LEVELS[0]) -> None:
        add(wave, (softest, MURMUR_LEVELS[1]), MURMUR_OVER_NOISE)

    def add_sounds(make: findings.Sounds, times_s: Floats, *, labelled: bool = True) -> None:
        if len(times_s) > len(beats) / 2:
            add(make(rng, times_s, length), EXTRA_LEVELS, EXTRA_OVER_NOISE)
            example.extra_sounds_s += times_s.tolist() if labelled else []

    if kind in ("systolic", "to-and-fro"):
        timing = SYSTOLIC_TIMINGS[rng.integers(len(SYSTOLIC_TIMINGS))]
        add_murmur(findings.systolic_murmur(rng, beats, length, timing), 0.06)
        example.systolic, example.timing = True, timing
    if kind in ("early diastolic", "to-and-fro"):
        add_murmur(findings.early_diastolic_murmur(rng, beats, length))
        example.diastolic = True
    if kind == "rumble":
        opens_s = rng.uniform(0.07, 0.14)
        add_murmur(findings.rumble(rng, beats, length, opens_s), 0.1)
        if rng.random() < 0.65:
            add_sounds(findings.click, beats[:, findings.S2_START] + opens_s, labelled=False)
        example.diastolic = True
    if kind == "continuous":
        add_murmur(findings.continuous_murmur(rng, beats, length), 0.2)
        example.systolic = example.diastolic = True
    if kind in ("third sound", "both gallops"):
        add_sounds(findings.gallop, findings.third_sound_times_s(rng, beats))
    if kind in ("fourth sound", "both gallops"):
        add_sounds(findings.gallop, findings.fourth_sound_times_s(rng, beats))
    if kind == "click":
        add_sounds(findings.click, findings.click_times_s(rng, beats))
    return example


def _sounds_peak(samples: Floats, beats: Floats) -> float:
    """Between the usual peaks of S1 and of S2."""
    edges = np.clip(np.rint(beats[:, :4] * RATE_HZ).astype(int), 0, len(samples) - 1)
    peaks = np.maximum.reduceat(np.abs(samples), edges.ravel()).reshape(-1, 4)
    return float(np.median(peaks[:, [findings.S1_START, findings.S2_START]], axis=0).mean())
