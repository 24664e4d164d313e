"""Figures from a classifier's answers, each with a 95% interval from resampling people.

Every measure takes a batch of weightings of the rows, so that all the resamples cost one pass.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Ints, Mask, share
from processing.comparison import pascal
from processing.comparison.tasks import ARTIFACT, NORMAL
from processing.metrics.auroc import weighted_auroc
from processing.metrics.bootstrap import Figure, figure, resampled_weights


@dataclass(frozen=True)
class Predictions:
    """One value for each tested recording. Classes are positions in the comparison's list."""

    truth: Ints
    answer: Ints
    problem_score: Floats
    people: NDArray[np.str_]

    def __getitem__(self, rows: Mask) -> "Predictions":
        return Predictions(*(getattr(self, field.name)[rows] for field in fields(self)))


def problem_classes(classes: Sequence[str]) -> Mask:
    return np.array([name not in (NORMAL, ARTIFACT) for name in classes])


def confusion_of(answers: Predictions, classes: int, weights: Floats) -> Floats:
    """(weightings, truth, answer)."""
    cells = answers.truth * classes + answers.answer
    counts = [np.bincount(cells, weighting, classes**2) for weighting in weights]
    return np.reshape(counts, (-1, classes, classes))


def _rates(confusion: Floats, group: Mask, others: Mask) -> tuple[Floats, Floats]:
    """The share of `group` answered as any of its classes, and of `others` answered as none."""
    seen, called = confusion.sum(axis=2), confusion[:, :, group].sum(axis=2)
    return (
        share(called[:, group].sum(axis=1), seen[:, group].sum(axis=1)),
        1 - share(called[:, others].sum(axis=1), seen[:, others].sum(axis=1)),
    )


def _pascal_measures(confusion: Floats, classes: Sequence[str]) -> dict[str, Floats]:
    problem, artifact = problem_classes(classes), np.array(classes) == ARTIFACT
    recall, specificity = _rates(confusion, problem, ~problem)
    called = confusion[:, :, problem].sum(axis=2)
    precision = share(called[:, problem].sum(axis=1), called.sum(axis=1), 0)
    judged = artifact if artifact.any() else problem
    return {
        "total_precision": pascal.precisions(confusion).sum(axis=1),
        "youden_index": pascal.youden_index(*_rates(confusion, judged, ~judged)),
        "challenge_f_score": pascal.challenge_f_score(precision, recall),
        "f_score": pascal.f_score(precision, recall),
        "discriminant_power": pascal.discriminant_power(recall, specificity),
    }


def _measures(answers: Predictions, classes: Sequence[str], weights: Floats) -> dict[str, Floats]:
    problem, normal = problem_classes(classes), np.array(classes) == NORMAL
    confusion = confusion_of(answers, len(classes), weights)
    sensitivity, specificity = _rates(confusion, problem, normal)
    truth = answers.truth
    return {
        "accuracy": confusion.trace(axis1=1, axis2=2) / weights.sum(axis=1),
        "sensitivity": sensitivity,
        "specificity": specificity,
        "mean_accuracy": (sensitivity + specificity) / 2,
        "auroc": weighted_auroc(answers.problem_score, problem[truth], normal[truth], weights),
        "macro_recall": np.nanmean(pascal.recalls(confusion), axis=1),
        **_pascal_measures(confusion, classes),
    }


def figures_of(answers: Predictions, classes: Sequence[str]) -> dict[str, Figure]:
    rows = len(answers.truth)
    batches = [_measures(answers, classes, batch) for batch in resampled_weights(answers.people)]
    problems = int(problem_classes(classes)[answers.truth].sum())
    normals = int((answers.truth == classes.index(NORMAL)).sum())
    counts = {"sensitivity": problems, "specificity": normals}
    counts |= dict.fromkeys(("mean_accuracy", "auroc"), problems + normals)
    return {
        name: figure(
            value[0], np.hstack([batch[name] for batch in batches]), counts.get(name, rows)
        )
        for name, value in _measures(answers, classes, np.ones((1, rows))).items()
    }
