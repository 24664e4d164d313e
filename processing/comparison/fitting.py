"""Training a classifier on one fold and answering for the rows that it left out."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax
from sklearn.base import clone
from sklearn.impute import SimpleImputer

from processing.arrays import Floats, Ints


@dataclass(frozen=True)
class FoldAnswers:
    answer: Ints
    class_scores: Floats
    """(rows, classes), summing to 1, with 0 for a class that the fold did not train on."""
    cpu_s: float


def gap_filler() -> SimpleImputer:
    return SimpleImputer(strategy="median", keep_empty_features=True)


def answer_fold(
    classifier: Any, features: Floats, codes: Ints, fold: tuple[Ints, Ints], classes: int
) -> FoldAnswers:
    train, test = fold
    filler = gap_filler()
    # A feature that never varies makes naive Bayes divide by zero.
    with np.errstate(divide="ignore", invalid="ignore"):
        model = clone(classifier).fit(filler.fit_transform(features[train]), codes[train])
        rows = filler.transform(features[test])
        started = time.thread_time()
        answer = model.predict(rows)
        cpu_s = time.thread_time() - started
        scores = np.zeros((len(test), classes))
        scores[:, model.classes_] = np.nan_to_num(_class_scores(model, rows))
    return FoldAnswers(answer, scores, cpu_s)


def _class_scores(model: Any, rows: Floats) -> Floats:
    if hasattr(model, "predict_proba"):
        return model.predict_proba(rows)
    # A support vector machine's margins rank rows, which is all that AUROC needs.
    margins = model.decision_function(rows)
    return softmax(np.column_stack([-margins, margins]) if margins.ndim == 1 else margins, axis=1)
