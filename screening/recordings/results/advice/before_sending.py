"""The advice that needs no recording, for a page that may have no connection."""

from itertools import product

from processing.vocabulary import AgeGroup
from screening.recordings.choices import Symptom
from screening.recordings.results.advice.rules import advise
from screening.recordings.results.advice.situation import Situation
from screening.recordings.results.wording.steps import Step


def steps_before_sending() -> list[tuple[Step, list[str]]]:
    """Each step with its "age:symptom" pairs. The first with one of a person's pairs applies."""
    pairs: dict[Step, list[str]] = {}
    for age_group, symptom in product(["", *AgeGroup], Symptom):
        step = advise(Situation(age_group=age_group, symptoms=[symptom], is_pending=True)).step
        pairs.setdefault(step, []).append(f"{age_group}:{symptom}")
    return sorted(pairs.items(), key=lambda each: -each[0].level)
