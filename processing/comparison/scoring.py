"""From a classifier's answers on every fold to its `Score`.

Every measure takes a batch of weightings of the rows, so that all the resamples cost one pass.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Ints, Mask, share
from processing.comparison.fitting import FoldAnswers
from processing.comparison.results import Score
from processing.comparison.selection import ARTIFACT, NORMAL
from processing.datasets.entry import Entry
from processing.metrics import pascal
from processing.metrics.auroc import weighted_auroc
from processing.metrics.bootstrap import Figure, figure, resampled_weights
from processing.metrics.classification import roc_points

BY_SOURCE = ("accuracy", "sensitivity", "specificity", "mean_accuracy", "auroc")


@dataclass(frozen=True)
class Predictions:
    """One value for each tested recording. Classes are positions in the comparison's list."""

    truth: Ints
    answer: Ints
    problem_score: Floats
    people: NDArray[np.str_]

    def __getitem__(self, rows: Mask) -> "Predictions":
        return Predictions(*(getattr(self, field.name)[rows] for field in fields(self)))


def score(
    classifier: str,
    folds: Sequence[FoldAnswers],
    tested: Sequence[Entry],
    classes: list[str],
    features_cpu_s: float,
) -> Score:
    """`tested` is in the order of the folds' answers, and `features_cpu_s` is for one of them."""
    class_scores = np.vstack([fold.class_scores for fold in folds])
    answers = Predictions(
        truth=np.array([classes.index(entry.label) for entry in tested]),
        answer=np.concatenate([fold.answer for fold in folds]),
        problem_score=class_scores[:, problem_classes(classes)].sum(axis=1),
        people=np.array([entry.person for entry in tested]),
    )
    confusion = confusion_of(answers, len(classes), np.ones((1, len(tested))))[0]
    return Score(
        classifier=classifier,
        figures=figures_of(answers, classes),
        confusion=confusion.astype(int).tolist(),
        precision=dict(zip(classes, pascal.precisions(confusion).tolist(), strict=True)),
        recall=dict(zip(classes, pascal.recalls(confusion).tolist(), strict=True)),
        by_source=_by_source(answers, [entry.source for entry in tested], classes),
        roc=_roc(answers, classes),
        ms_per_recording=1000 * (features_cpu_s + sum(f.cpu_s for f in folds) / len(tested)),
    )


def _by_source(
    answers: Predictions, sources: list[str], classes: list[str]
) -> dict[str, dict[str, Figure]]:
    if len(set(sources)) < 2:
        return {}
    each = {s: figures_of(answers[np.array(sources) == s], classes) for s in sorted(set(sources))}
    return {source: {name: found[name] for name in BY_SOURCE} for source, found in each.items()}


def _roc(answers: Predictions, classes: list[str]) -> list[tuple[float, float]]:
    problem = problem_classes(classes)[answers.truth]
    heart = problem | (answers.truth == classes.index(NORMAL))
    return [(x, y) for x, y in roc_points(problem[heart], answers.problem_score[heart]).T.tolist()]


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
    problem = problem_classes(classes)[answers.truth]
    normal = answers.truth == classes.index(NORMAL)
    groups = {"sensitivity": [problem], "specificity": [normal]}
    groups |= {name: [problem, normal] for name in ("mean_accuracy", "auroc")}
    figures = {}
    for name, value in _measures(answers, classes, np.ones((1, rows))).items():
        used = groups.get(name, [np.ones(rows, dtype=bool)])
        # A measure of two classes is no surer than its smaller one.
        people = min(len(np.unique(answers.people[group])) for group in used)
        resampled = np.hstack([batch[name] for batch in batches])
        figures[name] = figure(value[0], resampled, int(np.sum(used)), people)
    return figures
