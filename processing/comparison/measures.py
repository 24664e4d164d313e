"""Figures from a classifier's answers, each with a 95% interval from resampling people.

Every measure takes a batch of weightings of the rows, so that all the resamples cost one pass.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Ints, Mask
from processing.comparison import pascal
from processing.comparison.tasks import ARTIFACT, NORMAL
from processing.metrics.bootstrap import RESAMPLES, Figure

DRAWS_AT_ONCE = 100
"""Bounds memory on large sets."""


@dataclass(frozen=True)
class Answers:
    """One value for each tested recording. Classes are positions in the comparison's list."""

    truth: Ints
    answer: Ints
    problem_score: Floats
    people: NDArray[np.str_]

    def __getitem__(self, rows: Mask) -> "Answers":
        return Answers(*(getattr(self, field.name)[rows] for field in fields(self)))


def problem_classes(classes: Sequence[str]) -> Mask:
    return np.array([name not in (NORMAL, ARTIFACT) for name in classes])


def confusion_of(answers: Answers, classes: int, weights: Floats) -> Floats:
    """(weightings, truth, answer)."""
    cells = answers.truth * classes + answers.answer
    counts = [np.bincount(cells, weighting, classes**2) for weighting in weights]
    return np.reshape(counts, (-1, classes, classes))


def auroc(scores: Floats, positive: Mask, negative: Mask, weights: Floats) -> Floats:
    """The chance that a positive outscores a negative, with ties as a half, for each weighting."""
    order = np.flatnonzero(negative)[np.argsort(scores[negative])]
    running = np.pad(weights[:, order].cumsum(axis=1), ((0, 0), (1, 0)))
    under = running[:, np.searchsorted(scores[order], scores[positive], "left")]
    not_over = running[:, np.searchsorted(scores[order], scores[positive], "right")]
    wins = (weights[:, positive] * (under + not_over) / 2).sum(axis=1)
    return pascal.share(wins, weights[:, positive].sum(axis=1) * running[:, -1])


def _rates(confusion: Floats, group: Mask, others: Mask) -> tuple[Floats, Floats]:
    """The share of `group` answered as any of its classes, and of `others` answered as none."""
    seen, called = confusion.sum(axis=2), confusion[:, :, group].sum(axis=2)
    return (
        pascal.share(called[:, group].sum(axis=1), seen[:, group].sum(axis=1)),
        1 - pascal.share(called[:, others].sum(axis=1), seen[:, others].sum(axis=1)),
    )


def _pascal_measures(confusion: Floats, classes: Sequence[str]) -> dict[str, Floats]:
    problem, artifact = problem_classes(classes), np.array(classes) == ARTIFACT
    recall, specificity = _rates(confusion, problem, ~problem)
    called = confusion[:, :, problem].sum(axis=2)
    precision = pascal.share(called[:, problem].sum(axis=1), called.sum(axis=1), 0)
    judged = artifact if artifact.any() else problem
    return {
        "total_precision": pascal.precisions(confusion).sum(axis=1),
        "youden_index": pascal.youden_index(*_rates(confusion, judged, ~judged)),
        "challenge_f_score": pascal.challenge_f_score(precision, recall),
        "f_score": pascal.f_score(precision, recall),
        "discriminant_power": pascal.discriminant_power(recall, specificity),
    }


def _measures(answers: Answers, classes: Sequence[str], weights: Floats) -> dict[str, Floats]:
    problem, normal = problem_classes(classes), np.array(classes) == NORMAL
    confusion = confusion_of(answers, len(classes), weights)
    sensitivity, specificity = _rates(confusion, problem, normal)
    truth = answers.truth
    return {
        "accuracy": confusion.trace(axis1=1, axis2=2) / weights.sum(axis=1),
        "sensitivity": sensitivity,
        "specificity": specificity,
        "mean_accuracy": (sensitivity + specificity) / 2,
        "auroc": auroc(answers.problem_score, problem[truth], normal[truth], weights),
        "macro_recall": np.nanmean(pascal.recalls(confusion), axis=1),
        **_pascal_measures(confusion, classes),
    }


def resampled_weights(people: NDArray[np.str_]) -> Iterator[Floats]:
    """Batches of (draws, rows): how often each row's person was drawn, with replacement."""
    names, owner = np.unique(people, return_inverse=True)
    random = np.random.default_rng(0)
    for _ in range(RESAMPLES // DRAWS_AT_ONCE):
        drawn = random.integers(len(names), size=(DRAWS_AT_ONCE, len(names)))
        yield np.array([np.bincount(draw, minlength=len(names)) for draw in drawn], float)[:, owner]


def figures_of(answers: Answers, classes: Sequence[str]) -> dict[str, Figure]:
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


def figure(value: float, resampled: Floats, count: int) -> Figure:
    """Resamples on which the measure is undefined are left out."""
    defined = resampled[np.isfinite(resampled)]
    low, high = np.percentile(defined, [2.5, 97.5]) if len(defined) else (np.nan, np.nan)
    return Figure(float(value), float(low), float(high), count)
