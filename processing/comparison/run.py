"""Run a comparison: labels, features, folds, classifiers, figures."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from processing.arrays import Floats, Ints
from processing.audio.decoding import decode
from processing.audio.sound import Decoder
from processing.comparison import studies
from processing.comparison.cautions import cautions
from processing.comparison.extraction import FeatureTable, extract_tables
from processing.comparison.fitting import FoldAnswers, answer_fold
from processing.comparison.plan import ComparisonError, Plan
from processing.comparison.protocols import Splits, split
from processing.comparison.results import Comparison
from processing.comparison.scoring import score
from processing.comparison.selection import Selection, select
from processing.datasets.entry import Entry
from processing.methods.learners import build_classifier
from processing.methods.method import Method
from processing.progress import Progress, no_progress

STAGE = "Training and testing"


def compare(
    entries: Sequence[Entry],
    plan: Plan,
    *,
    test: Sequence[Entry] | None = None,
    cache_dir: Path | None = None,
    jobs: int = 1,
    progress: Progress = no_progress,
    decoder: Decoder = decode,
) -> Comparison:
    """Score a method's classifiers on `entries`. Raises `ComparisonError`.

    `test` is a fixed test set, which may be part of `entries`. `jobs=-1` uses every core; leave
    it at 1 in a Celery worker, which may not start processes.
    """
    method, _ = plan.resolve()
    chosen = select(entries, test, plan, method)
    # A plan that cannot work should fail before the slow part.
    split(chosen.entries, plan, chosen.fixed_test, method.paper_test_share)
    paths = [entry.path for entry in chosen.entries]
    [table] = extract_tables(
        paths, [method], cache_dir=cache_dir, jobs=jobs, progress=progress, decoder=decoder
    )
    if table.unreadable:
        chosen = select(entries, test, plan, method, table.unreadable)
        row_of = {path: row for row, path in enumerate(paths)}
        table = table[[row_of[entry.path] for entry in chosen.entries]]
    return compare_features(chosen, table, plan, jobs=jobs, progress=progress, decoder=decoder)


def compare_features(
    chosen: Selection,
    table: FeatureTable,
    plan: Plan,
    *,
    jobs: int = 1,
    progress: Progress = no_progress,
    decoder: Decoder = decode,
) -> Comparison:
    """The second half of `compare`, for a table with one row for each chosen entry."""
    method, classifiers = plan.resolve()
    entries, classes = chosen.entries, chosen.classes
    splits = split(entries, plan, chosen.fixed_test, method.paper_test_share)
    tested = [entries[row] for row in splits.tested]
    codes = np.array([classes.index(entry.label) for entry in entries])
    answers = _answer_folds(plan, table.features, codes, splits, len(classes), jobs, progress)
    cpu_s = float(table.cpu_s.mean())
    names = [entry.name for entry in entries]
    return Comparison(
        method=method.name,
        variant=method.variant,
        protocol=str(plan.protocol),
        task=str(chosen.task),
        split=splits.description,
        classes=classes,
        recordings=len(tested),
        people=len({entry.person for entry in tested}),
        scores=[score(name, answers[name], tested, classes, cpu_s) for name in classifiers],
        warnings=[*cautions(method, entries, table, splits), *splits.warnings, *chosen.warnings],
        notes=_median_notes(method, table.notes),
        forest=studies.study_forest(method, table.features, codes, names, plan.seed),
        segmentation_error=studies.segmentation_error(method, tested, decoder),
    )


def _median_notes(method: Method, notes: Floats) -> dict[str, float]:
    return {name: float(np.median(notes[:, at])) for at, name in enumerate(method.note_names)}


def _answer_folds(
    plan: Plan,
    features: Floats,
    codes: Ints,
    splits: Splits,
    classes: int,
    jobs: int,
    progress: Progress,
) -> dict[str, list[FoldAnswers]]:
    method, classifiers = plan.resolve()

    def answer(name: str, fold: tuple[Ints, Ints]) -> FoldAnswers:
        classifier = build_classifier(name, method.forest, plan.seed)
        try:
            return answer_fold(classifier, features, codes, fold, classes)
        except ValueError as error:
            raise ComparisonError(
                f"{name} cannot learn from a fold of {len(fold[0])} recordings: {error}"
            ) from error

    work = list(product(classifiers, splits.folds))
    answers: dict[str, list[FoldAnswers]] = {name: [] for name in classifiers}
    progress(STAGE, 0, len(work))
    # Threads suffice: trees, support vector machines and linear algebra release the lock.
    results = Parallel(jobs, prefer="threads", return_as="generator")(
        delayed(answer)(name, fold) for name, fold in work
    )
    for done, ((name, _), result) in enumerate(zip(work, results, strict=True), 1):
        answers[name].append(result)
        progress(STAGE, done, len(work))
    return answers
