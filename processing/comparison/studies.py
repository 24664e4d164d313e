"""What some methods report besides their classifiers' scores."""

from collections.abc import Sequence

import numpy as np

from processing.arrays import Floats, Ints
from processing.audio import decode
from processing.audio.sound import Decoder
from processing.comparison.fitting import gap_filler
from processing.comparison.results import ForestStudy, SegmentationError
from processing.datasets.entry import Entry
from processing.methods.learners import build_classifier, forests
from processing.methods.method import Method
from processing.metrics import pascal

OUTLIERS_LISTED = 10


def study_forest(
    method: Method, features: Floats, codes: Ints, names: Sequence[str], seed: int
) -> ForestStudy | None:
    if not method.studies_forest:
        return None
    rows = gap_filler().fit_transform(features)
    forest = build_classifier("random-forest", method.forest, seed).fit(rows, codes)
    return ForestStudy(
        out_of_bag_error=forests.out_of_bag_error(forest, rows, codes),
        gini_importance=_ranked(method.feature_names, forest.feature_importances_),
        permutation_importance=_ranked(
            method.feature_names, forests.permutation_importance(forest, rows, codes)
        ),
        outliers=_ranked(names, forests.outlier_scores(forest, rows, codes), OUTLIERS_LISTED),
    )


def _ranked(names: Sequence[str], values: Floats, most: int | None = None) -> dict[str, float]:
    return {names[at]: float(values[at]) for at in np.argsort(-values)[:most]}


def segmentation_error(
    method: Method, entries: Sequence[Entry], decoder: Decoder = decode
) -> SegmentationError | None:
    """Over the entries that give the times of S1 and S2, if the method finds them."""
    annotated = [entry for entry in entries if entry.sounds]
    if method.find_sounds is None or not annotated:
        return None
    total_s = 0.0
    for entry in annotated:
        sound = decoder(entry.path, method.rate_hz)
        found = method.find_sounds(sound)
        total_s += pascal.segmentation_error_s(found, entry.sounds, sound.duration_s)
    return SegmentationError(total_s, total_s * pascal.SET_A_RATE_HZ, len(annotated))
