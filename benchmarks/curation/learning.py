"""A source's retraining on feature rows alone, with default settings."""

import numpy as np

from processing.adaptation import rule
from processing.adaptation.training import train_source_model
from processing.datasets import read_dataset
from processing.inference.model import murmur_share, starter_model
from processing.inference.rows import Rows
from processing.pipeline import screen_file
from screening.recordings.models.sources import DEFAULT_MIN_SPECIFICITY


def label_of(entry):
    """As a clinic would write it in a plain table: every recording of a patient is a murmur."""
    return "normal" if entry.label == "normal" else "murmur"


def answered_rows(data_set):
    """Those that the starter answers with no age given, named by their paths."""
    heard = [(entry, screen_file(entry.path)) for entry in read_dataset(data_set).entries]
    kept = [(entry, result) for entry, result in heard if result.outcome != "unusable"]
    print(f"The starter refused {len(heard) - len(kept)} of {len(heard)} recordings.", flush=True)
    return Rows(
        features=[result.features for _, result in kept],
        findings=[label_of(entry) for entry, _ in kept],
        people=[entry.person for entry, _ in kept],
        sources=[entry.source for entry, _ in kept],
        names=[str(entry.path) for entry, _ in kept],
        weights=np.ones(len(kept)),
    )


def promoted_model(rows, seed):
    """None if the starter goes on serving."""
    starter, murmur = starter_model(), rule.has_murmur(rows)
    verdicts, floor = starter.judge(rows.features), DEFAULT_MIN_SPECIFICITY
    if min(len(set(rows.people[each])) for each in (murmur, ~murmur)) < rule.FEWEST_PEOPLE:
        return None
    if rule.labels_are_doubtful(rows, murmur_share(verdicts.probabilities), learns_abnormal=False):
        return None
    trained = train_source_model(rows, starter, name="own", seed=seed, min_specificity=floor)
    flags = {"live": verdicts.flagged, "starter": verdicts.flagged, "candidate": trained.flagged}
    return trained.model if rule.decide(rows, min_specificity=floor, **flags).promote else None
