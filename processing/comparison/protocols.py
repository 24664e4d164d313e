"""Dividing recordings into those to train on and those to test."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold, StratifiedShuffleSplit

from processing.arrays import Ints, Mask
from processing.comparison.plan import ComparisonError, Plan, Protocol
from processing.datasets.entry import Entry

PAPER_FOLDS = 10
PEOPLE_FOLDS = 5


@dataclass(frozen=True)
class Splits:
    folds: Sequence[tuple[Ints, Ints]]
    """Rows to train on, and rows to test. No row is tested twice."""
    description: str
    warnings: list[str] = field(default_factory=list)

    @property
    def tested(self) -> Ints:
        return np.concatenate([test for _, test in self.folds])


def split(
    entries: Sequence[Entry], plan: Plan, fixed_test: Mask | None, paper_test_share: float | None
) -> Splits:
    """With `fixed_test`, just those rows are tested. The protocol says what else is withheld."""
    labels = np.array([entry.label for entry in entries])
    people = np.array([entry.person for entry in entries])
    if plan.protocol == Protocol.SOURCES:
        return _by_source(np.array([e.source for e in entries]), labels, people, fixed_test)
    if fixed_test is not None:
        by_person = plan.protocol == Protocol.PEOPLE
        withheld = np.isin(people, people[fixed_test]) if by_person else fixed_test
        if len(set(labels[~withheld])) < 2:
            raise ComparisonError(
                "Fewer than two classes are left to train on beside the test set."
            )
        return Splits([(np.flatnonzero(~withheld), np.flatnonzero(fixed_test))], "a fixed test set")
    if plan.protocol == Protocol.PEOPLE:
        return _by_person(entries, labels, people, plan.seed)
    return _by_recording(labels, paper_test_share, plan.seed)


def _by_recording(labels: NDArray[np.str_], test_share: float | None, seed: int) -> Splits:
    if test_share is not None:
        held = StratifiedShuffleSplit(1, test_size=test_share, random_state=seed)
        return Splits(list(held.split(labels, labels)), f"a random {test_share:.0%} held out")
    count = min(PAPER_FOLDS, *Counter(labels).values())
    folds = StratifiedKFold(count, shuffle=True, random_state=seed)
    return Splits(list(folds.split(labels, labels)), f"{count} random folds of recordings")


def _by_person(
    entries: Sequence[Entry], labels: NDArray[np.str_], people: NDArray[np.str_], seed: int
) -> Splits:
    """The data set's own folds, unless one of them holds the whole of a class."""
    fold_of = {entry.person: entry.fold for entry in entries}
    given = np.array([fold_of[entry.person] for entry in entries])
    folds = [(np.flatnonzero(given != n), np.flatnonzero(given == n)) for n in np.unique(given)]
    if any(set(labels[train]) != set(labels) for train, _ in folds):
        drawn = StratifiedGroupKFold(PEOPLE_FOLDS, shuffle=True, random_state=seed)
        folds = [(train, test) for train, test in drawn.split(labels, labels, people) if len(test)]
    return Splits(folds, f"{len(folds)} folds of people")


def _by_source(
    sources: NDArray[np.str_],
    labels: NDArray[np.str_],
    people: NDArray[np.str_],
    fixed_test: Mask | None,
) -> Splits:
    if len(set(sources)) < 2:
        raise ComparisonError(
            f"Leaving one device out needs two or more, and every recording is from "
            f"'{sources[0]}'. Use the protocol 'people', or add another source."
        )
    testable = np.ones(len(sources), dtype=bool) if fixed_test is None else fixed_test
    folds, warnings = [], []
    for source in np.unique(sources[testable]):
        test = testable & (sources == source)
        train = (sources != source) & ~np.isin(people, people[test])
        if len(set(labels[train])) < 2:
            warnings.append(f"'{source}' is not tested: the other sources hold under two classes.")
            continue
        if unknown := sorted(set(labels[test]) - set(labels[train])):
            warnings.append(f"Only '{source}' has {', '.join(unknown)}, so those are all missed.")
        folds.append((np.flatnonzero(train), np.flatnonzero(test)))
    if not folds:
        raise ComparisonError("Whichever source is left out, the rest hold fewer than two classes.")
    return Splits(folds, f"{len(folds)} sources, each left out in turn", warnings)
