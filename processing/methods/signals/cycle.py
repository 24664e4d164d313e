"""The length of the heart cycle, from an envelope's autocorrelation (Schmidt et al., 2010)."""

import numpy as np
from scipy import fft, signal

from processing.arrays import Floats
from processing.methods.signals.basics import at_least

LONGEST_CYCLE_S = 2.0
SHORTEST_SYSTOLE_S = 0.2
ENVELOPE_CUTOFF_HZ = 8
LOG_FLOOR = 1e-6
"""Of a peak-normalised sound: without it, one silent sample drags the envelope down."""


def hilbert_envelope(samples: Floats) -> Floats:
    return np.abs(signal.hilbert(samples, fft.next_fast_len(len(samples))))[: len(samples)]


def homomorphic_envelope(hilbert: Floats, rate_hz: int) -> Floats:
    low_pass = signal.butter(1, ENVELOPE_CUTOFF_HZ, fs=rate_hz)
    return np.exp(signal.filtfilt(*low_pass, np.log(hilbert + LOG_FLOOR)))


def cycle_and_systole_s(envelope: Floats, rate_hz: int, fastest_bpm: int) -> tuple[float, float]:
    """The time from one S1 to the next, and from S1 to S2."""
    longest = round(LONGEST_CYCLE_S * rate_hz)
    centred = at_least(envelope - envelope.mean(), longest + 1)
    likeness = signal.correlate(centred, centred, method="fft")[len(centred) - 1 :]
    cycle = _best_lag(likeness, round(60 / fastest_bpm * rate_hz), longest)
    systole = _best_lag(likeness, min(round(SHORTEST_SYSTOLE_S * rate_hz), cycle // 2), cycle // 2)
    return cycle / rate_hz, systole / rate_hz


def _best_lag(likeness: Floats, first: int, last: int) -> int:
    return first + int(likeness[first : last + 1].argmax())
