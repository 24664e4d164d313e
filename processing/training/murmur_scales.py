"""Fit the scales of murmur timing and loudness."""

from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.datasets.entry import Entry
from processing.inference.features import feature_row
from processing.inference.frame_network import Weights
from processing.inference.murmurs import GRADES, SYSTOLIC_TIMINGS, MurmurScales, profiles
from processing.inference.signal_analysis import analyse_signal
from processing.simulation import simulate
from processing.simulation.varied_hearts import varied_heart
from processing.training.augmentation.findings import with_finding
from processing.vocabulary import Loudness

SIMULATED_A_TIMING = 40
# For each plain one. They reach from noisy to as clean as a teaching clip.
VARIED_HEARTS = 6


def fit_scales(
    entries: Sequence[Entry], rows: Floats, weights: Weights, beat_weights: Weights, seed: int
) -> MurmurScales:
    """CirCor has few mid-systolic murmurs and hardly a late one, so simulated ones join them."""
    rng = np.random.default_rng(seed)
    timed = [entry.murmur_timing in SYSTOLIC_TIMINGS for entry in entries]
    examples = list(rows[timed])
    timings = [entry.murmur_timing for entry, known in zip(entries, timed, strict=True) if known]
    for sound, timing in _simulated_murmurs(rng):
        examples.append(feature_row(analyse_signal(sound, weights), beat_weights))
        timings.append(timing)
    graded = [entry.murmur_grade in GRADES for entry in entries]
    levels = [GRADES[entry.murmur_grade] for entry in entries if entry.murmur_grade in GRADES]
    return MurmurScales(
        timing=_fit(np.array(examples), timings, SYSTOLIC_TIMINGS),
        loudness=_fit(rows[graded], levels, tuple(Loudness)),
    )


def _simulated_murmurs(rng: np.random.Generator) -> Iterator[tuple[Sound, str]]:
    for timing in SYSTOLIC_TIMINGS * SIMULATED_A_TIMING:
        heart = simulate(
            heart_rate_bpm=rng.uniform(50, 130),
            murmur=timing,
            noise=10 ** rng.uniform(-2.3, -1),
            seed=int(rng.integers(1000, 2**31)),
        )
        yield heart.sound, timing
        for _ in range(VARIED_HEARTS):
            intervals_s = np.array([60 / rng.uniform(50, 120)])
            example = with_finding(*varied_heart(rng, intervals_s, 6), "systolic", rng)
            yield example.sound, example.timing


def _fit(rows: Floats, labels: Sequence[str], classes: Sequence[str]) -> Floats:
    if missing := set(classes) - set(labels):
        raise ValueError(f"The data holds no murmur that is {', '.join(sorted(missing))}.")
    targets = [classes.index(label) for label in labels]
    fitted = LogisticRegression(max_iter=1000).fit(profiles(rows)[:, :-1], targets)
    return np.vstack([fitted.coef_.T, fitted.intercept_])
