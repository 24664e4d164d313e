"""From a classifier's answers on every fold to its `Score`."""

from collections.abc import Sequence

import numpy as np

from processing.comparison import pascal
from processing.comparison.fitting import FoldAnswers
from processing.comparison.measures import Predictions, confusion_of, figures_of, problem_classes
from processing.comparison.results import Score
from processing.comparison.tasks import NORMAL
from processing.datasets.entry import Entry
from processing.metrics.bootstrap import Figure
from processing.metrics.classification import roc_points

BY_SOURCE = ("accuracy", "sensitivity", "specificity", "mean_accuracy", "auroc")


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
    return list(
        zip(*roc_points(problem[heart], answers.problem_score[heart]).tolist(), strict=True)
    )
