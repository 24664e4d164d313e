"""Training a source's model, and testing the whole recipe on people whom it did not see.

The forest has one group of trees for each pair of folds, grown without those two. So for any
fold there are trees that never saw it, and among those, trees that never saw a second fold
either, on which the recipe and the threshold are chosen. That is nested cross-validation for
the price of one forest.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from processing.adaptation.model import Recipe, SourceModel, forest_inputs
from processing.adaptation.operating_point import balanced_weights, best_point
from processing.adaptation.rule import has_murmur
from processing.arrays import Floats, Ints, Mask
from processing.inference.forest import Forest
from processing.inference.model import MURMUR, Model, murmur_share
from processing.inference.rows import Rows
from processing.training.forest import as_forest

FOLDS, TREES_A_PAIR = 6, 30
PAIRS = np.array(list(combinations(range(FOLDS), 2)))
ROWS_A_LEAF, INPUTS_A_SPLIT = 3, 0.2
# These bound the time and the model's size. Each group draws other rows.
ROWS_A_TREE, LEAVES_A_TREE = 3000, 150


@dataclass(frozen=True)
class Trained:
    model: SourceModel
    recipe: Recipe
    flagged: Mask
    """Each row's answer, from a forest, recipe and threshold all made without its person."""
    shares: Floats
    """The probabilities behind those answers."""


def train_source_model(
    rows: Rows,
    starter: Model,
    *,
    name: str,
    seed: int,
    min_specificity: float,
    learns_abnormal: bool = False,
) -> Trained:
    """`rows` are labelled `murmur` or `normal`, with at least three people of each."""
    random = np.random.default_rng(seed)
    folds = stratified_folds(rows, random)
    starter_share = murmur_share(starter.probabilities(rows.features))
    forest, group_votes = _grow(rows, forest_inputs(rows.features, starter_share), folds, random)
    unseen = (folds[:, None, None] == PAIRS).any(axis=2)
    votes = np.average(group_votes, axis=1, weights=unseen)

    flagged, shares = np.zeros(len(rows), dtype=bool), np.zeros(len(rows))
    for fold in np.unique(folds):
        held = folds == fold
        neither = unseen[~held] & (fold == PAIRS).any(axis=1)
        inner_votes = group_votes[~held][neither]
        point = best_point(rows[~held], inner_votes, starter_share[~held], min_specificity)
        shares[held] = point.shares(votes[held], starter_share[held])
        flagged[held] = shares[held] >= point.threshold

    point = best_point(rows, votes, starter_share, min_specificity)
    model = SourceModel.on(
        starter,
        name=name,
        own_forest=None if point.recipe == Recipe.THRESHOLD else forest,
        weights=point.weights,
        threshold=point.threshold,
        learns_abnormal=learns_abnormal,
    )
    return Trained(model, point.recipe, flagged, shares)


def stratified_folds(rows: Rows, random: np.random.Generator) -> Ints:
    """People are dealt out in turn: the healthy, those with both labels, then the rest."""
    people, owner = np.unique(rows.people, return_inverse=True)
    murmur_part = np.bincount(owner, has_murmur(rows)) / np.bincount(owner)
    kinds = (murmur_part > 0).astype(int) + (murmur_part == 1)
    order = np.lexsort((random.permutation(len(people)), kinds))
    return (np.argsort(order) % FOLDS)[owner]


def _grow(
    rows: Rows, inputs: Floats, folds: Ints, random: np.random.Generator
) -> tuple[Forest, Floats]:
    """The forest, and each group's vote for a murmur, shape (rows, PAIRS).

    Random splits overfit a few people less than a random forest's best splits, and are faster.
    """
    trees = ExtraTreesClassifier(
        min_samples_leaf=ROWS_A_LEAF,
        max_features=INPUTS_A_SPLIT,
        max_leaf_nodes=LEAVES_A_TREE,
        warm_start=True,
        random_state=int(random.integers(2**31)),
    )
    murmur = has_murmur(rows)
    for count, pair in enumerate(PAIRS, start=1):
        shuffled = random.permutation(np.flatnonzero(~np.isin(folds, pair)))
        classes = shuffled[murmur[shuffled]], shuffled[~murmur[shuffled]]
        used = np.concatenate([each[: ROWS_A_TREE // 2] for each in classes])
        trees.set_params(n_estimators=count * TREES_A_PAIR)
        trees.fit(inputs[used], murmur[used].astype(int), balanced_weights(rows[used]))
    forest = as_forest(trees)
    forest = replace(forest, votes=forest.votes[:, : MURMUR + 1].copy())
    votes = forest.votes[trees.apply(inputs) + forest.roots, MURMUR]
    return forest, votes.reshape(len(rows), len(PAIRS), TREES_A_PAIR).mean(axis=2)
