"""Looking through the labelled recordings for copies, wrong labels and outliers."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone

from processing.arrays import Floats
from processing.curation import label_issues
from processing.inference.model import Model
from processing.inference.rows import Rows
from processing.progress import Progress
from processing.training.forest import out_of_fold_probabilities
from processing.vocabulary import FINDINGS
from screening.curation.choices import DoubtKind, Side
from screening.curation.models import Doubt, Job
from screening.curation.quality.browsing import suspect_counts
from screening.curation.retraining.labelled import as_rows, has_row, load_labelled
from screening.curation.retraining.training_data import bring_up_to_date, shipped_rows
from screening.recordings.analysis.model_versions import live_model
from screening.recordings.models import Recording

SEED = 0
BATCH = 500


def run_inspection(job: Job, progress: Progress) -> dict[str, Any]:
    """Test people are not learnt from even here. The live model never saw them, and scores them."""
    started_at = timezone.now()
    bring_up_to_date(progress)
    labelled = [each for each in load_labelled() if each.finding in FINDINGS and has_row(each)]
    found: list[Doubt] = []
    if labelled:
        progress("Scoring each label with trees that never saw it", 0, 0)
        site, (starter, _), model = as_rows(labelled), shipped_rows(), live_model()[1]
        trains = np.array([each.side == Side.TRAINING and not each.is_barred for each in labelled])
        # A recording must not vouch for itself through its twin among the starter's rows.
        starter = starter[~np.isin(starter.names, [each.starter_name or "" for each in labelled])]
        probabilities = model.probabilities(site.features)
        if trains.any():
            unseen = out_of_fold_probabilities(Rows.join(starter, site[trains]), seed=SEED)
            probabilities[trains] = unseen[len(starter) :]
        progress("Measuring proximities", 0, 0)
        found = [*_wrong_labels(site, probabilities), *_outliers(site, starter, model)]
    _replace_doubts(found, started_at)
    return {"result": {"inspected": len(labelled), **suspect_counts()}}


def _wrong_labels(site: Rows, probabilities: Floats) -> Iterator[Doubt]:
    for row in np.flatnonzero(label_issues.likely_wrong(probabilities, site.findings)):
        yield Doubt(
            recording_id=str(site.names[row]),
            kind=DoubtKind.WRONG_LABEL,
            suggested=FINDINGS[probabilities[row].argmax()].value,
            score=float(probabilities[row].max()),
        )


def _outliers(site: Rows, starter: Rows, model: Model) -> Iterator[Doubt]:
    rows = Rows.join(site, starter[~starter.simulated])
    scores = label_issues.outlier_scores(model.forest.leaves(rows.features), rows.findings)
    for row in np.flatnonzero(label_issues.outliers(scores, rows.findings)[: len(site)]):
        name, score = str(site.names[row]), float(scores[row])
        yield Doubt(recording_id=name, kind=DoubtKind.OUTLIER, score=score)


@transaction.atomic
def _replace_doubts(found: list[Doubt], found_at: datetime) -> None:
    Doubt.objects.all().delete()
    for first in range(0, len(found), BATCH):
        batch = found[first : first + BATCH]
        present = Recording.objects.filter(pk__in=[each.recording_id for each in batch])
        ids = set(map(str, present.select_for_update(no_key=True).values_list("pk", flat=True)))
        for each in batch:
            each.found_at = found_at
        Doubt.objects.bulk_create(each for each in batch if each.recording_id in ids)
