"""What a clinic's other patients get, against how many of its people are labelled.

Each sixth of the people is held back in turn. The others' labels go through training and the
promotion rule, and whichever model then serves screens the held-back people's audio files.
"""

import numpy as np

from benchmarks.curation.learning import answered_rows, promoted_model
from benchmarks.curation.publishing import PAGE, publish
from processing.adaptation.rule import FEWEST_PEOPLE, has_murmur
from processing.adaptation.training import FOLDS, stratified_folds
from processing.inference.model import starter_model
from processing.metrics.bootstrap import resample_people
from processing.pipeline import screen_file
from processing.plots import style

SMALLER_SIZES = 3


def run(site, options):
    rows = answered_rows(options.corpus)
    folds = stratified_folds(rows, np.random.default_rng(0))
    most = len(set(rows.people)) * (FOLDS - 1) // FOLDS
    sizes = np.linspace(2 * FEWEST_PEOPLE, most, SMALLER_SIZES + 1).round().astype(int).tolist()
    points = {0: ("", _figures(rows, starter_model().flags(rows.features)))}
    for size in sizes:
        promoted, outcomes = 0, np.empty(len(rows), dtype=object)
        for fold in range(FOLDS):
            held = folds == fold
            model = promoted_model(_some_people(rows[~held], size, seed=fold), seed=fold)
            promoted += model is not None
            outcomes[held] = [screen_file(path, model).outcome for path in rows.names[held]]
        answered = outcomes != "unusable"
        figures = _figures(rows[answered], outcomes[answered] == "flagged")
        points[size] = (f"{promoted} of {FOLDS}", figures)
    heading = ["People labelled", "Runs that promoted", "Sensitivity", "Specificity"]
    cells = [[size or "None: the starter", runs, *x.values()] for size, (runs, x) in points.items()]
    publish("clinic", heading, cells)
    (PAGE.parent / "images" / "retraining-gain.png").write_bytes(_plot(points))


def _some_people(rows, size, seed):
    """In the clinic's own mix, but with no fewer healthy people than training needs."""
    random, murmur = np.random.default_rng(seed), has_murmur(rows)
    ill, healthy = (random.permutation(np.unique(rows.people[x])) for x in (murmur, ~murmur))
    count = max(round(size * len(healthy) / (len(ill) + len(healthy))), FEWEST_PEOPLE)
    return rows[np.isin(rows.people, [*healthy[:count], *ill[: size - count]])]


def _figures(rows, flagged):
    murmur = has_murmur(rows)
    classes = {"Sensitivity": (murmur, flagged), "Specificity": (~murmur, ~flagged)}
    return {
        name: resample_people(lambda at, own=right[chosen]: own[at].mean(), rows.people[chosen])
        for name, (chosen, right) in classes.items()
    }


def _plot(points):
    figure, (axes,) = style.new_figure("A new clinic's other patients (a development set)")
    for index, name in enumerate(points[0][1]):
        found, look = [figures[name] for _, figures in points.values()], style.line_style(index)
        axes.plot(list(points), [each.value for each in found], marker="o", label=name, **look)
        lows, highs = [each.low for each in found], [each.high for each in found]
        axes.fill_between(list(points), lows, highs, color=look["color"], alpha=0.12, linewidth=0)
    axes.set_xticks(list(points))
    axes.set(xlabel="People labelled", ylabel="Share, with 95% interval")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return style.png(figure)
