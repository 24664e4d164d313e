"""A source's labels as weighted feature rows, and what each model says of them."""

from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Mask
from processing.inference.model import Model
from processing.inference.rows import Rows, Texts
from processing.promotion.weighting import person_weights, review_weights
from processing.vocabulary import Finding
from screening.curation.retraining.source_labels import SourceLabels
from screening.curation.selections import list_ids
from screening.recordings.analysis.model_versions import model_of
from screening.recordings.models import ModelVersion
from screening.recordings.models.analyses import FEATURE_TYPE


@dataclass(frozen=True)
class SourceRows:
    labels: SourceLabels
    """Only those that have a row, in the rows' order."""
    rows: Rows
    """Named by recording id. Whatever the source learns to find is labelled `murmur`."""
    age_groups: Texts

    @classmethod
    def load(cls, labels: SourceLabels) -> "SourceRows":
        ready = {each.id for each in labels.examples if each.is_analysed}
        stored = labels.source.recordings.values_list("pk", "analysis__features")
        features = {pk: bytes(row) for pk, row in stored.iterator() if pk in ready}
        examples = [each for each in labels.examples if each.id in features]
        people = [each.person for each in examples]
        # A share is 0 only if a label arrived between two queries.
        shares = {key: labels.labelled_shares.get(key) or 1 for key in (False, True)}
        rows = Rows(
            features=np.frombuffer(b"".join(features[each.id] for each in examples), FEATURE_TYPE),
            findings=np.where([x.has_finding for x in examples], Finding.MURMUR, Finding.NORMAL),
            people=np.array(people),
            sources=np.full(len(examples), labels.source.name),
            names=np.array([str(each.id) for each in examples]),
            weights=person_weights(people)
            * review_weights([each.is_suspicious for each in examples], shares),
        )
        ages = np.array([each.age_group for each in examples])
        return cls(replace(labels, examples=examples), rows, ages)

    def flags(self, model: Model) -> Mask:
        flagged = np.zeros(len(self.rows), dtype=bool)
        for age_group in np.unique(self.age_groups):
            chosen = self.age_groups == age_group
            flagged[chosen] = model.flags(self.rows.features[chosen], str(age_group) or None)
        return flagged

    def held_out_flags(self, version: ModelVersion) -> tuple[Mask, Mask]:
        """What a version flags without having been trained on the person, and where that is known.

        For the recordings that a source's model learnt from, it is their cross-validated answer.
        """
        flagged = self.flags(model_of(version))
        candidate = getattr(version, "candidate", None)
        learnt = [str(each) for each in list_ids(candidate.recording_ids)] if candidate else []
        people = self.rows.people
        is_known = ~np.isin(people, people[np.isin(self.rows.names, learnt)])
        if candidate and candidate.held_out_flags:
            answers = dict(zip(learnt, bytes(candidate.held_out_flags), strict=True))
            places = np.flatnonzero(np.isin(self.rows.names, learnt))
            flagged[places] = [answers[name] for name in self.rows.names[places]]
            is_known[places] = True
        return flagged, is_known
