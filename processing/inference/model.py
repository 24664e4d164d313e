"""The part of the engine that a site retrains: a forest, its calibration and its threshold."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from processing.arrays import Floats, Ints, Mask, logit, sigmoid
from processing.inference import quality
from processing.inference.adult_threshold import adult_shifts
from processing.inference.feature_columns import (
    COLUMN,
    FEATURE_NAMES,
    FEATURE_VERSION,
    check_feature_version,
)
from processing.inference.forest import Forest
from processing.npz import STARTER_DIR, ModelError, Place, read_arrays, write_arrays
from processing.vocabulary import FINDINGS, AgeGroup

__all__ = ["Model", "ModelError", "load_model", "save_model", "starter_model"]

NORMAL, MURMUR, EXTRA_SOUND, EXTRASYSTOLE, ARTIFACT = range(len(FINDINGS))
# Extra sounds and early beats are rare, so each is the best guess at a third of normal's share.
GUESS_WEIGHTS = np.array([1, 0, 3, 3, 0])


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    forest: Forest
    calibration: Floats
    """The weights of `murmur_evidence` in the log-odds of a murmur."""
    murmur_threshold: float
    feature_version: int = FEATURE_VERSION
    """That of the rows which it was trained on."""

    def probabilities(self, rows: Floats) -> Floats:
        """Shape (rows, 5), in the order of `FINDINGS`."""
        rows = np.atleast_2d(rows)
        return calibrate(self.forest.predict(rows), rows, self.calibration)

    def refuses(self, rows: Floats, age_group: str | None = None) -> Mask:
        return self.judge(rows, age_group).refused

    def flags(self, rows: Floats, age_group: str | None = None) -> Mask:
        return self.judge(rows, age_group).flagged

    def thresholds(self, rows: Floats, age_group: str | None = None) -> Floats:
        """The probability of a murmur at which each row is flagged."""
        rows = np.atleast_2d(rows)
        if age_group != AgeGroup.ADULT:
            return np.full(len(rows), self.murmur_threshold)
        return sigmoid(logit(self.murmur_threshold) + adult_shifts(rows))

    def judge(self, rows: Floats, age_group: str | None = None) -> "Verdicts":
        rows = np.atleast_2d(rows)
        probabilities = self.probabilities(rows)
        shares, thresholds = murmur_share(probabilities), self.thresholds(rows, age_group)
        margins, murmur = logit(shares) - logit(thresholds), shares >= thresholds
        # A murmur heard through noise counts. Hearing none through noise tells nothing.
        refused = refusals(probabilities, rows) | (quality.faint(rows) & ~murmur)
        findings = np.where(murmur, MURMUR, (probabilities * GUESS_WEIGHTS).argmax(axis=1))
        findings[probabilities[:, ARTIFACT] > 0.5] = ARTIFACT
        # Only a murmur flags: the other findings are not detected reliably enough.
        return Verdicts(probabilities, findings, refused, murmur & ~refused, margins)


@dataclass(frozen=True)
class Verdicts:
    probabilities: Floats
    findings: Ints
    refused: Mask
    flagged: Mask
    margins: Floats | None = None
    """The log-odds of a murmur, less those of the threshold."""
    unusual: Mask | None = None
    """Flagged by a source's model that learnt diagnoses, where the starter hears no murmur."""


def refusals(probabilities: Floats, rows: Floats) -> Mask:
    return quality.unclear(rows) | (probabilities[:, ARTIFACT] > 0.5)


def murmur_share(probabilities: Floats) -> Floats:
    """The probability of a murmur, given that the sound is a heart."""
    return probabilities[:, MURMUR] / np.maximum(1 - probabilities[:, ARTIFACT], 1e-9)


def murmur_evidence(votes: Floats, rows: Floats) -> Floats:
    """The forest's log-odds, the network's, and a constant.

    Most normal recordings get no vote for a murmur at all. The network's score ranks those.
    """
    share = murmur_share(votes)
    scores = rows[:, COLUMN["murmur_score"]]
    return np.column_stack([np.log((share + 0.01) / (1.01 - share)), scores, np.ones(len(rows))])


def calibrate(votes: Floats, rows: Floats, calibration: Floats) -> Floats:
    artifact = np.minimum(votes[:, ARTIFACT], 0.99)
    murmur = (1 - artifact) * sigmoid(murmur_evidence(votes, rows) @ calibration)
    probabilities = votes * (GUESS_WEIGHTS > 0)
    probabilities[:, NORMAL] += 0.01
    probabilities *= ((1 - artifact - murmur) / probabilities.sum(axis=1))[:, None]
    probabilities[:, MURMUR], probabilities[:, ARTIFACT] = murmur, artifact
    return probabilities


def save_model(model: Model, place: Place) -> None:
    settings = {
        "feature_version": model.feature_version,
        "name": model.name,
        "calibration": model.calibration,
        "murmur_threshold": model.murmur_threshold,
    }
    write_arrays(place, {**settings, **model.forest.as_arrays()})


def load_model(place: Place) -> Model:
    arrays = read_arrays(place)
    check_feature_version(arrays.get("feature_version"))
    forest = Forest.from_arrays(arrays, len(FEATURE_NAMES), len(FINDINGS))
    try:
        calibration = arrays["calibration"].astype(float).reshape(3)
        name, threshold = str(arrays["name"]), float(arrays["murmur_threshold"])
        model = Model(name, forest, calibration, threshold, int(arrays["feature_version"]))
    except (KeyError, ValueError, TypeError) as error:
        raise ModelError("The model file lacks its name, calibration or threshold.") from error
    if not (np.isfinite(calibration).all() and np.isfinite(model.murmur_threshold)):
        raise ModelError("The model file's calibration or threshold is not a number.")
    return model


@cache
def starter_model() -> Model:
    return load_model(STARTER_DIR / "model.npz")
