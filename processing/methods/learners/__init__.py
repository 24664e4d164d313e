"""Every classifier by name. Scaling and selection are part of each, so they happen in the fold."""

from collections.abc import Callable
from typing import Any

from sklearn.ensemble import BaggingClassifier, RandomForestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from processing.methods.learners.bayes import BayesianNetwork, KernelNaiveBayes
from processing.methods.learners.bayes_tree import NaiveBayesTree
from processing.methods.learners.boosting import AdaBoostM1
from processing.methods.learners.forests import TopFeatureForest
from processing.methods.learners.network import LevenbergMarquardtNetwork
from processing.methods.learners.pruned_trees import PessimisticTree, ReducedErrorTree
from processing.methods.method import ForestSettings

ENSEMBLE_SIZE = 10
"""Weka's default for all three ensembles, as is half of the features for a random subspace."""

_LEARNERS: dict[str, Callable[[int], Any]] = {
    "naive-bayes": lambda _: make_pipeline(StandardScaler(), GaussianNB()),
    "kernel-naive-bayes": lambda _: make_pipeline(StandardScaler(), KernelNaiveBayes(width=0.67)),
    "naive-bayes-tree": lambda seed: make_pipeline(StandardScaler(), NaiveBayesTree(seed)),
    "bayesian-network": lambda _: BayesianNetwork(),
    "linear-svm": lambda _: make_pipeline(MinMaxScaler(), SVC(kernel="linear")),
    "svm": lambda _: make_pipeline(StandardScaler(), SVC()),
    "nearest-neighbours": lambda _: make_pipeline(StandardScaler(), KNeighborsClassifier(7)),
    "neural-network": lambda seed: make_pipeline(
        StandardScaler(), LevenbergMarquardtNetwork(random_state=seed)
    ),
    "stump": lambda seed: DecisionTreeClassifier(
        criterion="entropy", max_depth=1, random_state=seed
    ),
    "tree": lambda seed: DecisionTreeClassifier(
        min_samples_split=6, min_samples_leaf=3, random_state=seed
    ),
    "c4.5": PessimisticTree,
    "rep-tree": ReducedErrorTree,
}
_ENSEMBLES: dict[str, Callable[[Any, int], Any]] = {
    "bagging": lambda base, seed: BaggingClassifier(base, ENSEMBLE_SIZE, random_state=seed),
    "subspace": lambda base, seed: BaggingClassifier(
        base, ENSEMBLE_SIZE, bootstrap=False, max_features=0.5, random_state=seed
    ),
    "adaboost": lambda base, seed: AdaBoostM1(base, ENSEMBLE_SIZE, seed),
}


def build_classifier(name: str, forest: ForestSettings, seed: int = 0) -> Any:
    """An unfitted scikit-learn classifier."""
    prefix, _, base = name.partition("-")
    if prefix in _ENSEMBLES:
        return _ENSEMBLES[prefix](build_classifier(base, forest, seed), seed)
    if name.startswith("forest-top-"):
        ranking = name.removeprefix("forest-top-")
        return TopFeatureForest(build_classifier("random-forest", forest, seed), ranking)
    if name == "random-forest":
        return RandomForestClassifier(
            forest.trees,
            min_samples_leaf=forest.leaf_rows,
            class_weight="balanced" if forest.balanced else None,
            random_state=seed,
        )
    return _LEARNERS[name](seed)
