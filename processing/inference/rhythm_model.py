"""Tells an irregular rhythm from early beats and from breathing, with a small fitted network."""

from dataclasses import replace
from functools import cache

import numpy as np

from processing.arrays import Floats, logit, softmax
from processing.beats.rhythm_features import abrupt_changes, clear_changes, rhythm_features
from processing.beats.segmentation import Segmentation
from processing.npz import STARTER_DIR, Arrays, read_arrays
from processing.results import Rhythm
from processing.vocabulary import RhythmKind

RHYTHM_MODEL_FILE = "rhythm-model.npz"
KINDS = (RhythmKind.REGULAR, RhythmKind.IRREGULAR, RhythmKind.EARLY_BEATS)
# Odds of three to one. At these, about 1 normal recording in 100 raises a concern.
CONCERN_LOG_ODDS = float(np.log(3))
# An uneven rhythm can look steady for a few beats, so reassurance needs more of them.
FEWEST_CHANGES_FOR_CONCERN, FEWEST_CHANGES_FOR_REGULAR = 5, 8
# An early beat shortens one interval and lengthens the next, which a late or paused one does not.
FEWEST_ABRUPT_CHANGES = 2


@cache
def starter_rhythm_weights() -> Arrays:
    return read_arrays(STARTER_DIR / RHYTHM_MODEL_FILE)


def rhythm_probabilities(weights: Arrays, features: Floats) -> Floats:
    """In the order of `KINDS`."""
    hidden = np.maximum(features @ weights["hidden.kernel"] + weights["hidden.bias"], 0)
    return softmax(hidden @ weights["head.kernel"] + weights["head.bias"])


def classify_rhythm(beats: Segmentation, measured: Rhythm | None) -> Rhythm | None:
    if measured is None or (features := rhythm_features(beats)) is None:
        return measured
    probabilities = rhythm_probabilities(starter_rhythm_weights(), features)
    likelier = KINDS[1 + int(probabilities[1:].argmax())]
    log_odds, changes = round(float(-logit(probabilities[0])), 2), clear_changes(beats)
    if likelier == RhythmKind.EARLY_BEATS and abrupt_changes(beats) < FEWEST_ABRUPT_CHANGES:
        log_odds = min(log_odds, 0.0)
    kind = rhythm_kind(likelier, log_odds, changes)
    return replace(
        measured,
        regular=log_odds <= 0,
        kind=kind,
        if_uneven=likelier,
        uneven_log_odds=log_odds,
        changes=changes,
    )


def rhythm_kind(if_uneven: RhythmKind, log_odds: float, changes: int) -> RhythmKind:
    """Between the two limits, more beats would settle it."""
    if log_odds >= CONCERN_LOG_ODDS and changes >= FEWEST_CHANGES_FOR_CONCERN:
        return if_uneven
    if log_odds <= 0 and changes >= FEWEST_CHANGES_FOR_REGULAR:
        return RhythmKind.REGULAR
    return RhythmKind.TOO_FEW_BEATS
