import numpy as np
import pytest
from scipy.optimize import approx_fprime
from sklearn.datasets import make_blobs

from processing.methods import list_methods
from processing.methods.learners import build_classifier, forests
from processing.methods.learners.bayes import KernelNaiveBayes, triangular_density
from processing.methods.learners.network import LevenbergMarquardtNetwork, levenberg_marquardt
from processing.methods.method import ForestSettings

CLASSIFIERS = sorted({name for method in list_methods() for name in method.all_classifiers})


def build(name, trees=10):
    return build_classifier(name, ForestSettings(trees))


def square(rows, columns=2, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, (rows, columns))


def exclusive_or(rows):
    return (rows[:, 0] * rows[:, 1] > 0).astype(int)


def accuracy(name, rule, columns=2, rows=400):
    train, test = square(rows, columns), square(400, columns, seed=1)
    return build(name).fit(train, rule(train)).score(test, rule(test))


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_every_classifier_separates_two_clouds(name):
    rows, labels = make_blobs(80, centers=[[0] * 4, [6] * 4], random_state=0)
    model = build(name, trees=3).fit(rows[:40], labels[:40])
    assert model.score(rows[40:], labels[40:]) > 0.9


def test_levenberg_marquardt_finds_the_bottom_of_rosenbrocks_valley():
    *_, best = levenberg_marquardt(
        lambda w: np.array([10 * (w[1] - w[0] ** 2), 1 - w[0]]),
        lambda w: np.array([[-20 * w[0], 10], [-1, 0]]),
        np.array([-1.2, 1]),
    )
    assert best == pytest.approx([1, 1], abs=1e-6)


def test_the_networks_jacobian_matches_finite_differences():
    rows = square(9, 3)
    network = LevenbergMarquardtNetwork(hidden=4, epochs=1).fit(rows, np.arange(9) % 3)
    numeric = approx_fprime(network.weights_, lambda w: network.outputs(w, rows).ravel())
    assert network.jacobian(network.weights_, rows) == pytest.approx(numeric, abs=1e-5)


def test_the_published_network_is_44_10_2():
    network = LevenbergMarquardtNetwork(epochs=1).fit(square(20, 44), np.arange(20) % 2)
    assert network.weights_.size == 45 * 10 + 11 * 2


@pytest.mark.parametrize("name", ["neural-network", "bayesian-network"])
def test_exclusive_or_is_learnt_where_naive_bayes_guesses(name):
    assert accuracy(name, exclusive_or) > 0.9
    assert accuracy("naive-bayes", exclusive_or) < 0.65


def test_the_bayesian_network_links_the_features_that_depend_on_each_other():
    rows = square(600, 4)
    rows[:, 2] = rows[:, 0] + 0.3 * rows[:, 2]
    rows[:, 3] = rows[:, 1] + 0.3 * rows[:, 3]
    parents = build("bayesian-network").fit(rows, np.arange(600) % 2).parents_
    assert parents[2] == 0
    assert parents[3] == 1 or parents[1] == 3


def test_the_bayesian_network_gives_the_counted_posterior():
    rows = np.array([[0.0]] * 30 + [[1.0]] * 10 + [[0.0]] * 10 + [[1.0]] * 30)
    model = build("bayesian-network").fit(rows, np.repeat([0, 1], 40))
    assert model.predict_proba(np.array([[1.0]]))[0, 1] == pytest.approx(30.5 / 41)


def test_the_triangular_density_is_the_sum_of_its_triangles():
    examples, at = np.sort(square(50, 1)[:, 0]), np.linspace(-2, 2, 41)
    direct = np.maximum(1 - np.abs(at[:, None] - examples) / 0.67, 0).mean(axis=1) / 0.67
    assert triangular_density(examples, at, 0.67) == pytest.approx(direct, abs=1e-9)


def test_kernel_naive_bayes_gives_the_posterior_worked_by_hand():
    model = KernelNaiveBayes(width=1).fit(np.array([[0.0], [0.0], [1.0]]), [0, 0, 1])
    found = model.predict_proba(np.array([[0.25], [9]]))
    assert found == pytest.approx(np.array([[6 / 7, 1 / 7], [2 / 3, 1 / 3]]))


def test_the_naive_bayes_tree_splits_where_the_rule_turns_over():
    def turning(rows):
        return np.where(rows[:, 0] > 0, rows[:, 1] > 0.5, rows[:, 1] < 0.5).astype(int)

    assert accuracy("naive-bayes-tree", turning) > 0.9 > accuracy("naive-bayes", turning)


@pytest.mark.parametrize("name", ["c4.5", "rep-tree"])
def test_pruning_removes_the_branches_that_only_fit_noise(name):
    rows = square(600, 1)
    flipped = np.random.default_rng(1).random(600) < 0.1
    model = build(name).fit(rows, (rows[:, 0] > 0) ^ flipped)
    assert len(set(model.leaf_of_[model.grown_.apply(rows)])) < model.grown_.get_n_leaves() / 4
    assert model.score(rows, rows[:, 0] > 0) > 0.97


def test_boosted_stumps_learn_an_interval_that_one_stump_cannot():
    def inside(rows):
        return (np.abs(rows[:, 0]) < 0.4).astype(int)

    assert accuracy("adaboost-stump", inside) > 0.97
    assert accuracy("stump", inside) < 0.75


def test_a_boosted_voter_has_the_say_of_its_odds():
    rows, labels = np.arange(10.0)[:, None], np.array([0, 0, 0, 0, 0, 1, 1, 1, 1, 0])
    assert build("adaboost-stump").fit(rows, labels).voters_[0][1] == pytest.approx(np.log(9))


@pytest.mark.parametrize("ranking", ["gini", "permutation"])
def test_the_top_features_are_the_ones_that_matter(ranking):
    rows = square(200, 4)
    model = build(f"forest-top-{ranking}").fit(rows, rows[:, 1] + rows[:, 3] > 0)
    assert sorted(model.kept_) == [1, 3]


def test_out_of_bag_error_is_scikit_learns_and_a_wrong_label_is_the_outlier():
    rows, labels = make_blobs(100, centers=[[0, 0], [6, 6]], random_state=0)
    labels[7] = 1 - labels[7]
    forest = build("random-forest", trees=30).set_params(oob_score=True).fit(rows, labels)
    assert forests.out_of_bag_error(forest, rows, labels) == pytest.approx(1 - forest.oob_score_)
    assert forests.outlier_scores(forest, rows, labels).argmax() == 7
