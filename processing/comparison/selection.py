"""The recordings that take part in a comparison, and the class that each has in its task."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from processing.arrays import Mask
from processing.comparison.plan import ComparisonError, Plan, Protocol, Task
from processing.datasets.entry import Entry
from processing.methods import Method
from processing.vocabulary import FINDINGS, Finding

NORMAL, ARTIFACT, ABNORMAL = Finding.NORMAL.value, Finding.ARTIFACT.value, "abnormal"
PROBLEMS = (ABNORMAL, Finding.MURMUR, Finding.EXTRA_SOUND, Finding.EXTRASYSTOLE)
FEWEST_PEOPLE = 5
"""In each class. With fewer, some of five folds would test nobody of that class."""
FILES_NAMED = 5
"""Unreadable files past this many are only counted."""


@dataclass(frozen=True)
class Selection:
    task: Task
    classes: list[str]
    entries: list[Entry]
    """Each labelled with its class in the task."""
    fixed_test: Mask | None
    warnings: list[str]


def select(
    entries: Sequence[Entry],
    test: Sequence[Entry] | None,
    plan: Plan,
    method: Method,
    unreadable: Mapping[Path, str] | None = None,
) -> Selection:
    unreadable = unreadable or {}
    tested = {entry.path.resolve() for entry in test or ()}
    everything = [
        *(e for e in entries if not tested or e.path.resolve() not in tested),
        *(test or ()),
    ]
    task = choose_task(plan, method, everything)
    readable = [entry for entry in everything if entry.path not in unreadable]
    labelled = labelled_for(readable, task)
    lost = _unreadable_warnings(everything, unreadable)
    try:
        classes, warnings = usable_classes(labelled, task)
    except ComparisonError as error:
        raise ComparisonError(" ".join([str(error), *lost])) from None
    if outside := len(readable) - len(labelled):
        warnings.append(
            f"{outside} recordings are left out: the task '{task}' has no class for them."
        )
    kept = [entry for entry in labelled if entry.label in classes]
    fixed_test = None
    if test is not None:
        paths = {entry.path for entry in test}
        fixed_test = np.array([entry.path in paths for entry in kept])
        if not fixed_test.any():
            raise ComparisonError(f"The test set has no recording of: {', '.join(classes)}.")
    return Selection(task, classes, kept, fixed_test, lost + warnings)


def _unreadable_warnings(entries: Sequence[Entry], unreadable: Mapping[Path, str]) -> list[str]:
    lines = [f"{e.name} is left out. {unreadable[e.path]}" for e in entries if e.path in unreadable]
    if len(lines) > FILES_NAMED:
        return [*lines[:FILES_NAMED], f"{len(lines) - FILES_NAMED} more files cannot be read."]
    return lines


def choose_task(plan: Plan, method: Method, entries: Sequence[Entry]) -> Task:
    if plan.task is not None:
        return Task(plan.task)
    # PhysioNet's `abnormal` is not a finding, so the findings task would leave it all out.
    if plan.protocol == Protocol.PAPER and all(entry.label != ABNORMAL for entry in entries):
        return Task(method.paper_task)
    return Task.ABNORMAL


def class_of(entry: Entry, task: Task) -> str | None:
    """None for a recording that has no place in the task, such as one labelled `unsure`."""
    if entry.label == NORMAL:
        return NORMAL
    if task == Task.FINDINGS:
        return entry.label if entry.label in FINDINGS else None
    if task == Task.MURMUR:
        return entry.label if entry.label == Finding.MURMUR else None
    if entry.label not in PROBLEMS:
        return None
    return ABNORMAL if task == Task.ABNORMAL else entry.diagnosis or None


def labelled_for(entries: Sequence[Entry], task: Task) -> list[Entry]:
    """The entries that have a class in this task, with that class as their label."""
    if task == Task.DIAGNOSES:
        # Normals from a device with no diagnoses would be told apart by the device alone.
        diagnosed = {entry.source for entry in entries if entry.diagnosis}
        entries = [entry for entry in entries if entry.source in diagnosed] or entries
    return [
        replace(entry, label=label, person=entry.person or entry.name)
        for entry in entries
        if (label := class_of(entry, task))
    ]


def usable_classes(entries: Sequence[Entry], task: Task) -> tuple[list[str], list[str]]:
    """The classes with enough people, normal first, and a warning for each of the others."""
    people: dict[str, set[str]] = defaultdict(set, {NORMAL: set()})
    for entry in entries:
        people[entry.label].add(entry.person)
    names = sorted(people, key=lambda name: (name != NORMAL, name))
    classes = [name for name in names if len(people[name]) >= FEWEST_PEOPLE]
    if NORMAL not in classes or not set(classes) - {NORMAL, ARTIFACT}:
        counts = ", ".join(f"{name} {len(people[name])}" for name in names)
        missing = f"The task '{task}' finds no recording with a heart problem. "
        raise ComparisonError(
            f"{'' if set(names) - {NORMAL, ARTIFACT} else missing}"
            f"Too few people to compare methods: at least {FEWEST_PEOPLE} with normal recordings "
            f"and {FEWEST_PEOPLE} with one kind of heart problem are needed. "
            f"People in each class: {counts}."
        )
    return classes, [
        f"The class '{name}' is left out: it has {len(people[name])} of the "
        f"{FEWEST_PEOPLE} people that a class needs."
        for name in names
        if name not in classes
    ]
