"""One model's results on the test people, as plain values to store and to draw."""

from typing import Any

import numpy as np

from processing.arrays import Floats, Mask
from processing.metrics.classification import CALIBRATION_BINS, calibration_bins, roc_points
from processing.promotion.cases import Answers, HeldOutRows
from processing.vocabulary import FINDINGS, Finding


def scorecard(cases: HeldOutRows, answers: Answers) -> dict[str, Any]:
    """Curves are weighted like the promotion rule. The confusion matrix counts recordings."""
    findings, weights = cases.rows.findings, cases.rows.weights.astype(float)
    murmur, normal = findings == Finding.MURMUR, findings == Finding.NORMAL
    both = murmur | normal
    scored = murmur[both], answers.murmur[both]
    bins = calibration_bins(*scored, CALIBRATION_BINS, weights[both])
    return {
        "confusion": [
            np.bincount(answers.findings[findings == truth], minlength=len(FINDINGS)).tolist()
            for truth in FINDINGS
        ],
        "roc": roc_points(*scored, weights[both]).round(4).tolist(),
        "calibration": np.round(bins[:2], 4).tolist(),
        "sensitivity": _share(answers.flagged, weights * murmur),
        "specificity": _share(answers.cleared, weights * normal),
        "refused": _share(answers.refused, weights * both),
    }


def _share(chosen: Mask, weights: Floats) -> float | None:
    return round(float(weights @ chosen / weights.sum()), 4) if weights.any() else None
