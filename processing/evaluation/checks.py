"""A person's recordings, judged together."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from processing.checks import combine
from processing.evaluation.cases import Case, Line
from processing.evaluation.trials import Trials
from processing.metrics.bootstrap import Figure, resample_people
from processing.vocabulary import Outcome

# A person's true class in the CirCor challenge: its weight, and the outcome that answers it.
CHALLENGE = {
    "murmur": (5, Outcome.FLAGGED),
    "murmur_elsewhere": (5, Outcome.FLAGGED),
    "unsure": (3, Outcome.UNUSABLE),
    "normal": (1, Outcome.CLEAR),
}


def lines(trials: Trials) -> Iterator[Line]:
    cases = trials.held_out.of("circor")
    sites: dict[str, list[Case]] = defaultdict(list)
    for case in cases.labelled(*CHALLENGE):
        sites[case.entry.person].append(case)
    truths = [max(CHALLENGE[case.entry.label] for case in own) for own in sites.values()]
    answers = [combine([case.result.as_dict() for case in own]) for own in sites.values()]
    weights = np.array([weight for weight, _ in truths])
    right = np.array([due == answer for (_, due), answer in zip(truths, answers, strict=True)])
    answered = np.array([answer != Outcome.UNUSABLE for answer in answers], dtype=bool)
    for key, title, chosen in (
        ("challenge_score", "Challenge score, sites combined", weights > 0),
        ("check_sensitivity", "Sensitivity, sites combined", (weights == 5) & answered),
        ("check_specificity", "Specificity, sites combined", (weights == 1) & answered),
    ):
        yield Line(f"circor.{key}", title, _weighted_share(right[chosen], weights[chosen]))


def _weighted_share(right: np.ndarray, weights: np.ndarray) -> Figure:
    people = np.arange(len(right)).astype(str)
    return resample_people(lambda rows: np.average(right[rows], weights=weights[rows]), people)
