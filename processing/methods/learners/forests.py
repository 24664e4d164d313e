"""What a fitted random forest can tell about its features and rows (Breiman, 2001)."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner

TOP_SHARE = 0.5
"""The thesis refits on "the top" features without a number."""
ROWS_AT_ONCE = 500
"""Bounds memory: all proximities at once would grow with the square of the rows."""


def _out_of_bag(forest: RandomForestClassifier, rows: int) -> Iterator[tuple[Any, Ints]]:
    for tree, drawn in zip(forest.estimators_, forest.estimators_samples_, strict=True):
        unseen = np.flatnonzero(np.bincount(drawn, minlength=rows) == 0)
        if len(unseen):
            yield tree, unseen


def out_of_bag_error(forest: RandomForestClassifier, rows: Floats, codes: Ints) -> float:
    votes = np.zeros((len(rows), forest.n_classes_))
    for tree, unseen in _out_of_bag(forest, len(rows)):
        votes[unseen] += tree.predict_proba(rows[unseen])
    return float((votes.argmax(axis=1) != codes)[votes.any(axis=1)].mean())


def permutation_importance(forest: RandomForestClassifier, rows: Floats, codes: Ints) -> Floats:
    """The mean rise in each tree's out-of-bag error when one feature is shuffled."""
    random = np.random.default_rng(forest.random_state)
    features = np.arange(rows.shape[1])
    rises = []
    for tree, unseen in _out_of_bag(forest, len(rows)):
        # One copy for each shuffled feature, and a last one left as it is.
        copies = np.tile(rows[unseen].astype(np.float32), (len(features) + 1, 1, 1))
        copies[features, :, features] = random.permuted(rows[unseen].T, axis=1)
        answers = tree.predict(copies.reshape(-1, len(features))).reshape(len(copies), -1)
        errors = (answers != codes[unseen]).mean(axis=1)
        rises.append(errors[:-1] - errors[-1])
    return np.mean(rises, axis=0)


def outlier_scores(forest: RandomForestClassifier, rows: Floats, codes: Ints) -> Floats:
    """How seldom a row shares a leaf with its class, in deviations from that class's median."""
    leaves = forest.apply(rows)
    trees = leaves.shape[1]
    columns = (leaves + np.arange(trees) * (leaves.max() + 1)).ravel()
    marks = sparse.csr_array((np.ones(leaves.size), columns, np.arange(len(rows) + 1) * trees))
    scores = np.zeros(len(rows))
    for code in np.unique(codes):
        members = marks[codes == code]
        closeness = [
            (members[start : start + ROWS_AT_ONCE] @ members.T / trees).power(2).sum(axis=1)
            for start in range(0, members.shape[0], ROWS_AT_ONCE)
        ]
        remoteness = members.shape[0] / np.concatenate(closeness)
        deviations = remoteness - np.median(remoteness)
        scores[codes == code] = deviations / (np.abs(deviations).mean() or 1)
    return scores


class TopFeatureForest(Learner):
    """A forest refitted on the features that a first one ranks highest."""

    def __init__(self, forest: RandomForestClassifier, ranking: str) -> None:
        self.forest = forest
        self.ranking = ranking

    def _learn(self, rows: Floats, codes: Ints) -> None:
        first = clone(self.forest).fit(rows, codes)
        if self.ranking == "gini":
            importance = first.feature_importances_
        else:
            importance = permutation_importance(first, rows, codes)
        self.kept_ = np.argsort(-importance)[: round(TOP_SHARE * len(importance))]
        self.refitted_ = clone(self.forest).fit(rows[:, self.kept_], codes)

    def predict_proba(self, rows: Floats) -> Floats:
        return self.refitted_.predict_proba(rows[:, self.kept_])
