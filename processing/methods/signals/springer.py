"""Springer's segmenter (Springer, Tarassenko and Clifford, 2016), written from its description.

Four envelopes feed one logistic regression a state, and a hidden semi-Markov model decodes them
with durations set by the recording's own heart rate.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pywt
from scipy import signal

from processing.arrays import Floats, Ints
from processing.beats.semi_markov import decode_states
from processing.methods.signals.basics import TINY, at_least, half_overlapping, peak_normalised
from processing.methods.signals.cycle import (
    cycle_and_systole_s,
    hilbert_envelope,
    homomorphic_envelope,
)

RATE_HZ = 1000
FRAME_RATE_HZ = 50
FRAME = RATE_HZ // FRAME_RATE_HZ
PARAMETERS_FILE = Path(__file__).with_name("springer.json")
FILTERS = np.vstack(
    [
        signal.butter(5, 400, "lowpass", fs=RATE_HZ, output="sos"),
        signal.butter(5, 25, "highpass", fs=RATE_HZ, output="sos"),
    ]
)
WAVELET_LEVEL = 3
POWER_WINDOW = RATE_HZ // 20
POWER_BAND_HZ = np.arange(40, 61, 5)

# Schmidt's measurements of each state's duration, which Springer's model takes over.
S1_S, S2_S, SOUND_SPREAD_S, SYSTOLE_SPREAD_S = 0.122, 0.094, 0.022, 0.025
DIASTOLE_SPREAD_SHARE, DIASTOLE_SPREAD_S = 0.07, 0.006
SPREADS_ALLOWED = 3
FASTEST_BPM = 120
"""As published. A faster heart is read at half its rate."""


@cache
def parameters() -> dict[str, Any]:
    return json.loads(PARAMETERS_FILE.read_text())


def front_end(samples: Floats) -> Floats:
    """Band-passed and peak-normalised, from samples at RATE_HZ."""
    return peak_normalised(signal.sosfiltfilt(FILTERS, at_least(samples, RATE_HZ)))


def envelopes(filtered: Floats, wavelet: str) -> Floats:
    """(frames, 4) homomorphic, Hilbert, wavelet and band-power envelopes, each standardised."""
    hilbert = hilbert_envelope(filtered)
    detail = pywt.mra(filtered, wavelet, WAVELET_LEVEL, transform="dwt")[1]
    tracks = [homomorphic_envelope(hilbert, RATE_HZ), hilbert, np.abs(detail), _power(filtered)]
    frames = len(filtered) // FRAME
    means = np.array([track[: frames * FRAME].reshape(-1, FRAME).mean(axis=1) for track in tracks])
    return (means.T - means.mean(axis=1)) / (means.std(axis=1) + TINY)


def _power(filtered: Floats) -> Floats:
    tones = np.exp(-2j * np.pi * np.outer(np.arange(POWER_WINDOW), POWER_BAND_HZ) / RATE_HZ)
    windows = half_overlapping(filtered, POWER_WINDOW) * np.hamming(POWER_WINDOW)
    power = (np.abs(windows @ tones) ** 2).mean(axis=1)
    centres = (np.arange(len(power)) + 1) * POWER_WINDOW / 2
    return np.interp(np.arange(len(filtered)), centres, power)


def log_durations(cycle_s: float, systole_s: float) -> Floats:
    """(4, longest): the log probability that each state lasts 1, 2, ... frames."""
    diastole_s = cycle_s - systole_s - S2_S
    diastole_spread_s = DIASTOLE_SPREAD_SHARE * diastole_s + DIASTOLE_SPREAD_S
    means_s = np.array([S1_S, systole_s - S1_S, S2_S, diastole_s])
    spreads_s = np.array([SOUND_SPREAD_S, SYSTOLE_SPREAD_S, SOUND_SPREAD_S, diastole_spread_s])
    longest = int((means_s + SPREADS_ALLOWED * spreads_s).max() * FRAME_RATE_HZ)
    scores = (np.arange(1, longest + 1) / FRAME_RATE_HZ - means_s[:, None]) / spreads_s[:, None]
    log_density = np.where(np.abs(scores) <= SPREADS_ALLOWED, -(scores**2) / 2, -np.inf)
    return log_density - np.logaddexp.reduce(log_density, axis=1, keepdims=True)


def segment(filtered: Floats, wavelet: str) -> Ints:
    """The state of each frame: 0 S1, 1 systole, 2 S2, 3 diastole."""
    frames = envelopes(filtered, wavelet)
    regression = parameters()["regressions"][wavelet]
    logits = frames @ np.array(regression["weights"]).T + regression["biases"]
    timing = cycle_and_systole_s(frames[:, 0], FRAME_RATE_HZ, FASTEST_BPM)
    # Bayes' rule turns these into likelihoods by a factor that is the same for every state.
    return decode_states(-np.logaddexp(0, -logits), log_durations(*timing))
