"""Fit the forest and its calibration from feature rows."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression

from processing.arrays import Floats, Ints, Mask
from processing.inference.forest import Forest
from processing.inference.model import (
    MURMUR,
    NORMAL,
    Model,
    calibrate,
    murmur_evidence,
)
from processing.inference.rows import Rows
from processing.vocabulary import FINDINGS

TREES = 200
FOLDS, TREES_A_FOLD = 4, 60
# Bounds a retraining's time and the model's size. Each tree draws other rows, so all are used.
ROWS_A_TREE = 6000
THREADS = 2
ROWS_A_LEAF = 3
# A missed murmur is taken to cost as much as 3.5 false alarms. Unlike a set specificity, a set
# probability hardly moves when a collection with many borderline normals joins the data.
MURMUR_THRESHOLD = 0.22
# The least weight of the forest against the networks. A site's labels act only through the forest.
LEAST_FOREST_WEIGHT = 0.3


def train_model(rows: Rows, *, name: str, seed: int) -> Model:
    """The calibration is fitted on people whom the voting trees did not see."""
    calibration = _fit_calibration(_out_of_fold_votes(rows, seed), rows)
    return Model(name, _grow(rows, TREES, seed), calibration, MURMUR_THRESHOLD)


def out_of_fold_probabilities(rows: Rows, *, seed: int) -> Floats:
    """Each row's probabilities from trees that never saw its person."""
    votes = _out_of_fold_votes(rows, seed)
    return calibrate(votes, rows.features, _fit_calibration(votes, rows))


def _labels(rows: Rows) -> Ints:
    if unknown := set(rows.findings) - set(FINDINGS):
        raise ValueError(f"Only the five findings can be trained on, not {', '.join(unknown)}.")
    return (rows.findings[:, None] == np.array(FINDINGS)).argmax(axis=1)


def _grow(rows: Rows, trees: int, seed: int) -> Forest:
    fitted = RandomForestClassifier(
        trees,
        min_samples_leaf=ROWS_A_LEAF,
        max_features=0.2,
        max_samples=min(len(rows), ROWS_A_TREE),
        random_state=seed,
        n_jobs=THREADS,
    ).fit(rows.features, _labels(rows), sample_weight=rows.weights)
    return as_forest(fitted)


def as_forest(fitted: RandomForestClassifier | ExtraTreesClassifier) -> Forest:
    """Its classes must be places in `FINDINGS`."""
    parts = [estimator.tree_ for estimator in fitted.estimators_]
    sizes = [part.node_count for part in parts]
    roots = np.cumsum([0, *sizes[:-1]])
    children = np.concatenate([np.c_[part.children_left, part.children_right] for part in parts])
    leaf, own = children < 0, np.arange(len(children))[:, None]
    votes = np.zeros((len(children), len(FINDINGS)), dtype=np.float32)
    votes[:, fitted.classes_] = np.concatenate([part.value[:, 0] for part in parts])
    return Forest(
        roots=roots.astype(np.int32),
        columns=np.maximum(np.concatenate([part.feature for part in parts]), 0).astype(np.int16),
        thresholds=np.concatenate([part.threshold for part in parts]),
        children=np.where(leaf, own, children + np.repeat(roots, sizes)[:, None]).astype(np.int32),
        votes=votes / votes.sum(axis=1, keepdims=True),
        importances=fitted.feature_importances_,
    )


def _out_of_fold_votes(rows: Rows, seed: int) -> Floats:
    people, owner = np.unique(rows.people, return_inverse=True)
    if len(people) < FOLDS:
        raise ValueError(f"Training needs recordings of at least {FOLDS} people.")
    folds = np.random.default_rng(seed).permutation(len(people))[owner] % FOLDS
    votes = np.zeros((len(rows), len(FINDINGS)))
    for fold in range(FOLDS):
        held = folds == fold
        votes[held] = _grow(rows[~held], TREES_A_FOLD, seed).predict(rows.features[held])
    return votes


def _fit_calibration(votes: Floats, rows: Rows) -> Floats:
    labels = _labels(rows)
    used = np.isin(labels, [NORMAL, MURMUR]) & _from_mixed_sources(rows)
    if len(set(labels[used])) < 2:
        raise ValueError("Training needs both normal recordings and murmurs.")
    evidence = murmur_evidence(votes, rows.features)[used, :-1]

    def fit(mixes: Floats) -> Floats:
        fitted = LogisticRegression().fit(
            evidence @ mixes.T, labels[used] == MURMUR, rows.weights[used]
        )
        return np.append(fitted.coef_[0] @ mixes, fitted.intercept_)

    free = fit(np.eye(2))
    if free[0] >= LEAST_FOREST_WEIGHT * free[1]:
        return free
    return fit(np.array([[LEAST_FOREST_WEIGHT, 1]]))


def _from_mixed_sources(rows: Rows) -> Mask:
    """Collections of healthy people alone are easy, and would pull the probabilities too low."""
    having = (set(rows.sources[rows.findings == FINDINGS[label]]) for label in (NORMAL, MURMUR))
    mixed = np.isin(rows.sources, list(set.intersection(*having))) & ~rows.simulated
    return mixed if mixed.any() else np.ones(len(rows), dtype=bool)
