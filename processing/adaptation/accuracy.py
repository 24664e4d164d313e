"""A model's accuracy on a source, once there are enough people to quote it to the public."""

from typing import Any

import numpy as np

from processing.adaptation.rule import has_murmur
from processing.arrays import Mask
from processing.inference.rows import Rows
from processing.metrics.bootstrap import figure, resampled_weights

# With and without the finding. Pages speak in tenths, and fewer cannot tell one from the next.
FEWEST_QUOTED_PEOPLE = 10


def measure_accuracy(rows: Rows, flagged: Mask) -> dict[str, Any] | None:
    """Plain values, with the fields of a `Figure` for each share. None with too few people."""
    murmur = has_murmur(rows)
    people_with, people_without = (len(set(rows.people[each])) for each in (murmur, ~murmur))
    if min(people_with, people_without) < FEWEST_QUOTED_PEOPLE:
        return None
    return {
        "sensitivity": _share(rows[murmur], flagged[murmur]),
        "specificity": _share(rows[~murmur], ~flagged[~murmur]),
        "people_with": people_with,
        "people_without": people_without,
    }


def _share(rows: Rows, right: Mask) -> dict[str, float]:
    draws = (times * rows.weights for times in resampled_weights(rows.people))
    resampled = np.concatenate([weights @ right / weights.sum(axis=1) for weights in draws])
    value = float(np.average(right, weights=rows.weights.astype(float)))
    found = figure(value, resampled.round(9), len(rows), len(set(rows.people)))
    return {"value": found.value, "low": found.low, "high": found.high, "count": found.count}
