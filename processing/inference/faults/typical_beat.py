"""Levels through the typical beat. Unlike the beat template's, nothing faint is masked."""

import numpy as np

from processing.arrays import Floats

# Enough for a steady median, and the cost stays the same for ten minutes.
MOST_BEATS = 41
# 140 dB under full scale, which stands for digital silence.
SILENCE = 1e-14


def typical_power(beat_power: Floats) -> Floats:
    """The median over beats, shape (PHASES, BANDS)."""
    spread = beat_power[:: -(-len(beat_power) // MOST_BEATS)]
    ordered = np.sort(spread, axis=0) + SILENCE
    return np.sqrt(ordered[(len(spread) - 1) // 2].astype(np.float64) * ordered[len(spread) // 2])


def decibels(power: Floats) -> Floats:
    return 10 * np.log10(power + SILENCE)
