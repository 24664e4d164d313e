"""What a comparison found. A figure that is undefined on the data is NaN, and null in JSON."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from processing.metrics.bootstrap import Figure


@dataclass(frozen=True)
class Score:
    """One classifier's results, pooled over every recording that was tested."""

    classifier: str
    figures: dict[str, Figure]
    """accuracy, sensitivity, specificity, mean_accuracy, auroc, macro_recall and PASCAL's."""
    confusion: list[list[int]]
    """A row for each true class and a column for each answer, in the order of `classes`."""
    precision: dict[str, float]
    recall: dict[str, float]
    by_source: dict[str, dict[str, Figure]]
    roc: list[tuple[float, float]]
    """(1 - specificity, sensitivity) points, for heart problems against normal."""
    ms_per_recording: float
    """CPU time for features and one answer, without decoding or training."""


@dataclass(frozen=True)
class ForestStudy:
    """Of one forest fitted to all the recordings. It describes them and predicts nothing."""

    out_of_bag_error: float
    gini_importance: dict[str, float]
    permutation_importance: dict[str, float]
    outliers: dict[str, float]
    """The recordings least like their class, by name."""


@dataclass(frozen=True)
class SegmentationError:
    """PASCAL's measure: each file's mean distance from reference to found sounds, summed."""

    total_s: float
    total_samples_at_44100_hz: float
    files: int


@dataclass(frozen=True)
class Comparison:
    method: str
    variant: str
    protocol: str
    task: str
    split: str
    """How the recordings were divided, in words."""
    classes: list[str]
    recordings: int
    people: int
    """Both count what was tested."""
    scores: list[Score]
    warnings: list[str]
    notes: dict[str, float]
    """The median of each of the method's notes, such as SNR before and after denoising."""
    forest: ForestStudy | None
    segmentation_error: SegmentationError | None

    def as_dict(self) -> dict[str, Any]:
        """Plain values that are valid JSON."""
        return _plain(asdict(self))

    def lines(self) -> list[dict[str, Any]]:
        """One flat record a classifier, with each figure as a number and its interval apart."""
        shared = self.as_dict()
        return [_line(score, shared) for score in shared.pop("scores")]


def _line(score: dict[str, Any], shared: dict[str, Any]) -> dict[str, Any]:
    figures = score["figures"]
    return {
        "classifier": score["classifier"],
        **{name: figure["value"] for name, figure in figures.items()},
        "intervals": {name: [figure["low"], figure["high"]] for name, figure in figures.items()},
        **{name: value for name, value in score.items() if name not in ("figures", "roc")},
        **shared,
    }


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return round(float(value), 5) if math.isfinite(value) else None
    return value
