"""One model's results on the test people, as plain values to store and to draw."""

from typing import Any

import numpy as np

from processing.arrays import Floats, Mask
from processing.promotion.cases import Answers, Cases
from processing.vocabulary import FINDINGS, Finding

ROC_POINTS = 200
CALIBRATION_BINS = 10


def scorecard(cases: Cases, answers: Answers) -> dict[str, Any]:
    """Curves are weighted like the promotion rule. The confusion matrix counts recordings."""
    findings, weights = cases.rows.findings, cases.rows.weights.astype(float)
    murmur, normal = findings == Finding.MURMUR, findings == Finding.NORMAL
    both = murmur | normal
    curve = murmur[both], answers.murmur[both], weights[both]
    return {
        "confusion": [
            np.bincount(answers.findings[findings == truth], minlength=len(FINDINGS)).tolist()
            for truth in FINDINGS
        ],
        "roc": _roc(*curve),
        "calibration": _calibration(*curve),
        "sensitivity": _share(answers.flagged, weights * murmur),
        "specificity": _share(answers.cleared, weights * normal),
        "refused": _share(answers.refused, weights * both),
    }


def _share(chosen: Mask, weights: Floats) -> float | None:
    return round(float(weights @ chosen / weights.sum()), 4) if weights.any() else None


def _roc(truth: Mask, scores: Floats, weights: Floats) -> list[list[float]]:
    if truth.all() or not truth.any():
        return [[], []]
    _, rank = np.unique(-scores, return_inverse=True)
    totals = [np.cumsum([0, *np.bincount(rank, weights * side)]) for side in (~truth, truth)]
    kept = np.unique(np.linspace(0, len(totals[0]) - 1, ROC_POINTS).round().astype(int))
    return [(total[kept] / total[-1]).round(4).tolist() for total in totals]


def _calibration(truth: Mask, scores: Floats, weights: Floats) -> list[list[float]]:
    bins = np.minimum((scores * CALIBRATION_BINS).astype(int), CALIBRATION_BINS - 1)
    sizes = np.bincount(bins, weights)
    return [
        (np.bincount(bins, weights * values)[sizes > 0] / sizes[sizes > 0]).round(4).tolist()
        for values in (scores, truth)
    ]
