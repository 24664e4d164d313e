"""A person's recordings, judged together."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from processing.checks import judge_check
from processing.evaluation.cases import Case, Line
from processing.evaluation.trials import Trials
from processing.inference.concerns import RHYTHM_CONCERNS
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
    checks = [judge_check([case.result.as_dict() for case in own]) for own in sites.values()]
    answers = [check.outcome for check in checks]
    weights = np.array([weight for weight, _ in truths])
    right = np.array([due == answer for (_, due), answer in zip(truths, answers, strict=True)])
    answered = np.array([answer != Outcome.UNUSABLE for answer in answers], dtype=bool)
    for key, title, chosen in (
        ("challenge_score", "Challenge score, sites combined", weights > 0),
        ("check_sensitivity", "Sensitivity, sites combined", (weights == 5) & answered),
        ("check_specificity", "Specificity, sites combined", (weights == 1) & answered),
    ):
        yield Line(f"circor.{key}", title, _weighted_share(right[chosen], weights[chosen]))
    healthy = [check for check, weight in zip(checks, weights, strict=True) if weight == 1]
    for key, title, found in (
        ("check_borderline", "asked to repeat a borderline site", [c.borderline for c in healthy]),
        ("check_rhythm", "with a rhythm concern", [c.rhythm in RHYTHM_CONCERNS for c in healthy]),
    ):
        share = _weighted_share(np.array(found), np.ones(len(found)))
        yield Line(f"circor.{key}", f"Children with no murmur {title}", share)


def _weighted_share(right: np.ndarray, weights: np.ndarray) -> Figure:
    people = np.arange(len(right)).astype(str)
    return resample_people(lambda rows: np.average(right[rows], weights=weights[rows]), people)
