"""The steady noise before a microphone reaches the chest, or after it leaves.

Left in, it would pull the floor of the first beats down or up, and blur them.
"""

import numpy as np

from processing.arrays import Floats, median
from processing.beats.spectrum import FRAME_S, band_groups

GROUPS = 3
# Several beats at any rate, so that a diastole never passes for it.
SHORTEST_FRAMES = round(5 / FRAME_S)
# A sound is over the noise for a moment. A change of noise is over or under it for half a second.
SOUND_FRAMES, SOUND_DB = 4, 8.0
CHANGE_FRAMES, CHANGE_DB = 25, 4.0
# The first sound may have a soft start.
KEPT_FRAMES = 8


def without_steady_ends(power: Floats) -> Floats:
    """Band power with each such end silenced. A sound that is steady throughout is left alone."""
    if len(power) < 2 * SHORTEST_FRAMES:
        return power
    wide = power @ band_groups(GROUPS)
    first, last = _steady_frames(wide), len(wide) - _steady_frames(wide[::-1])
    if last - first == len(power) or last - first < SHORTEST_FRAMES:
        return power
    silenced = np.zeros_like(power)
    silenced[first:last] = power[first:last]
    return silenced


def _steady_frames(wide: Floats) -> int:
    """How many at the start are steady, if that is long enough to count."""
    noise = median(wide[:SHORTEST_FRAMES]) + 1e-20
    # Nearly every recording shows a sound at once, which spares looking at the rest.
    if _first_change(wide[:SHORTEST_FRAMES] / noise) < SHORTEST_FRAMES:
        return 0
    return max(_first_change(wide / noise) - KEPT_FRAMES, 0)


def _first_change(ratios: Floats) -> int:
    totals = np.cumsum(ratios, axis=0, dtype=np.float64)
    brief, lasting = (
        10 * np.log10(np.maximum(totals[width:] - totals[:-width], 1e-9) / width)
        for width in (SOUND_FRAMES, CHANGE_FRAMES)
    )
    changed = brief.max(axis=1) > SOUND_DB
    changed[: len(lasting)] |= np.abs(lasting).max(axis=1) > CHANGE_DB
    return int(changed.argmax()) if changed.any() else len(ratios)
