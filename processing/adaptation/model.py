"""A source's model. It decides on murmurs, and leaves every other question to the starter."""

import io
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from processing.arrays import Floats, logit, sigmoid
from processing.inference.feature_columns import FEATURE_NAMES
from processing.inference.forest import Forest
from processing.inference.model import (
    ARTIFACT,
    MURMUR,
    Model,
    Verdicts,
    load_model,
    murmur_share,
    save_model,
)
from processing.npz import ModelError, Place, read_arrays, write_arrays

INPUT_NAMES = (*FEATURE_NAMES, "starter_log_odds")
# The starter is sure of a murmur from this probability. No source's threshold lies above it.
SURE = 0.8
# Keeps the log-odds of a unanimous forest finite.
VOTE_FLOOR = 0.01


class Recipe(StrEnum):
    THRESHOLD = "threshold"
    BLEND = "blend"
    FOREST = "forest"


@dataclass(frozen=True, eq=False, kw_only=True)
class SourceModel(Model):
    """`forest` and `calibration` are the starter's, and `murmur_threshold` is the source's."""

    starter: Model
    own_forest: Forest | None
    """Over `INPUT_NAMES`, with votes for normal and for murmur."""
    weights: Floats
    """Those of `evidence` in the log-odds of a murmur."""
    learns_abnormal: bool

    @classmethod
    def on(
        cls,
        starter: Model,
        *,
        name: str,
        own_forest: Forest | None,
        weights: Floats,
        threshold: float,
        learns_abnormal: bool,
    ) -> "SourceModel":
        inherited: dict[str, Any] = vars(starter) | {"name": name, "murmur_threshold": threshold}
        return cls(
            **inherited,
            starter=starter,
            own_forest=own_forest,
            weights=weights,
            learns_abnormal=learns_abnormal,
        )

    def probabilities(self, rows: Floats) -> Floats:
        rows = np.atleast_2d(rows)
        probabilities = self.starter.probabilities(rows)
        starter_share = murmur_share(probabilities)
        inputs = forest_inputs(rows, starter_share)
        votes = self.own_forest.predict(inputs)[:, MURMUR] if self.own_forest else 0 * starter_share
        share = keep_sure(sigmoid(evidence(votes, starter_share) @ self.weights), starter_share)
        heart = 1 - probabilities[:, ARTIFACT]
        others = probabilities.copy()
        others[:, [MURMUR, ARTIFACT]] = 0
        others *= (heart * (1 - share) / np.maximum(others.sum(axis=1), 1e-30))[:, None]
        others[:, MURMUR], others[:, ARTIFACT] = heart * share, 1 - heart
        return others

    def thresholds(self, rows: Floats, age_group: str | None = None) -> Floats:
        """A source is one population, so its threshold already allows for their age."""
        return np.full(len(np.atleast_2d(rows)), self.murmur_threshold)

    def judge(self, rows: Floats, age_group: str | None = None) -> Verdicts:
        own, shared = super().judge(rows, age_group), self.starter.judge(rows, age_group)
        # It has learnt only from sounds that the starter could judge.
        refused = own.refused | shared.refused
        flagged = own.flagged & ~refused
        unusual = flagged & ~shared.flagged & self.learns_abnormal
        return replace(own, refused=refused, flagged=flagged, unusual=unusual)


def forest_inputs(rows: Floats, starter_share: Floats) -> Floats:
    return np.column_stack([rows, logit(starter_share)]).astype(np.float32)


def evidence(votes: Floats, starter_share: Floats) -> Floats:
    """The log-odds of the source's forest, those of the starter, and a constant."""
    own = np.log((votes + VOTE_FLOOR) / (1 + VOTE_FLOOR - votes))
    return np.column_stack([own, logit(starter_share), np.ones(len(own))])


def keep_sure(share: Floats, starter_share: Floats) -> Floats:
    return np.where(starter_share > SURE, np.maximum(share, starter_share), share)


def save_source_model(model: SourceModel, place: Place) -> None:
    """With its starter, so that it answers the same whatever is installed later."""
    starter = io.BytesIO()
    save_model(model.starter, starter)
    arrays = {
        "name": model.name,
        "starter": np.frombuffer(starter.getvalue(), np.uint8),
        "weights": model.weights,
        "threshold": model.murmur_threshold,
        "learns_abnormal": model.learns_abnormal,
    }
    write_arrays(place, arrays | (dict(model.own_forest.as_arrays()) if model.own_forest else {}))


def load_source_model(place: Place) -> SourceModel:
    arrays = read_arrays(place)
    forest = Forest.from_arrays(arrays, len(INPUT_NAMES), 2) if "roots" in arrays else None
    try:
        name, starter = str(arrays["name"]), arrays["starter"].tobytes()
        weights, threshold = arrays["weights"].astype(float).reshape(3), float(arrays["threshold"])
        learns_abnormal = bool(arrays["learns_abnormal"])
    except (KeyError, ValueError, TypeError) as error:
        raise ModelError("The file does not hold a source's model.") from error
    if not (np.isfinite(weights).all() and 0 < threshold <= SURE):
        raise ModelError("The model file's weights or threshold are out of range.")
    return SourceModel.on(
        load_model(io.BytesIO(starter)),
        name=name,
        own_forest=forest,
        weights=weights,
        threshold=threshold,
        learns_abnormal=learns_abnormal,
    )
