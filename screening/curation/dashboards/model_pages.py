"""What there is to know of a model version, for its page and the API."""

from functools import cache
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.http import Http404, HttpResponse

from processing import plots
from processing.adaptation.model import INPUT_NAMES, SourceModel
from processing.inference.feature_columns import FEATURE_NAMES
from processing.inference.model import Model
from processing.inference.rows import reference_rows, starter_rows
from processing.promotion.cases import Answers, HeldOutRows
from processing.promotion.scorecard import scorecard
from processing.vocabulary import FINDINGS
from screening.core.refusal import Refusal
from screening.curation.retraining.promotion import has_served
from screening.curation.retraining.training_data import describe_rows
from screening.curation.selections import count_withdrawn
from screening.recordings.analysis.model_versions import (
    live_model,
    model_of,
    starter,
    starter_version,
    why_barred,
)
from screening.recordings.choices import Purpose
from screening.recordings.models import ModelVersion, Source

PICTURES = {
    "roc": "ROC curve for murmurs against normal sounds",
    "calibration": "Predicted probability of a murmur against the share observed",
    "confusion": "Confusion matrix of the five findings",
    "importance": "The twenty features that the forest uses most",
}
# A source's model knows two findings, and its probabilities ignore the source's share of disease.
SOURCE_PICTURES = {name: PICTURES[name] for name in ("roc", "importance")}


def all_versions() -> QuerySet[ModelVersion]:
    starter_version()
    versions = ModelVersion.objects.select_related("candidate__against", "source")
    bulky = ("recording_ids", "held_out_flags", "measures", "scorecards")
    return versions.defer(*(f"candidate__{name}" for name in bulky)).order_by("-pk")


def serving_versions() -> list[ModelVersion]:
    """The shared model, and each source's own."""
    sources = Source.objects.filter(versions__is_live=True)
    return [live_model(source)[0] for source in (None, *sources)]


def details_of(version: ModelVersion) -> dict[str, Any]:
    try:
        model = model_of(version)
    except Refusal as refusal:
        fault, threshold, importances = str(refusal), None, {}
    else:
        fault, threshold = why_barred(version), model.murmur_threshold
        importances = _importances(model)
    candidate = getattr(version, "candidate", None)
    live = live_model(version.source)[0]
    return {
        "live": live,
        "serving": [live],
        "has_served": has_served(version),
        "fault": fault,
        "murmur_threshold": threshold,
        "importances": importances,
        "withdrawn": count_withdrawn(candidate.recording_ids, Purpose.TRAINING) if candidate else 0,
        "measures": candidate.measures if candidate else [],
        **_evidence(version),
    }


def picture_response(version: ModelVersion, name: str) -> HttpResponse:
    cards = _evidence(version)["scorecards"]
    if name == "importance":
        importances = _importances(model_of(version))
        png = plots.feature_importance(list(importances), np.array(list(importances.values())))
    elif name not in PICTURES or not cards:
        raise Http404
    elif name == "confusion":
        png = plots.confusion_matrix(cards[0]["confusion"], FINDINGS)
    elif name == "calibration":
        png = plots.calibration({card["model"]: card["calibration"] for card in cards})
    else:
        png = plots.roc({card["model"]: card["roc"] for card in cards})
    headers = {"Cache-Control": "private, max-age=3600"}
    return HttpResponse(png, content_type="image/png", headers=headers)


def _importances(model: Model) -> dict[str, float]:
    if isinstance(model, SourceModel) and model.own_forest:
        return dict(zip(INPUT_NAMES, model.own_forest.importances.tolist(), strict=True))
    return dict(zip(FEATURE_NAMES, model.forest.importances.tolist(), strict=True))


def _evidence(version: ModelVersion) -> dict[str, Any]:
    if candidate := getattr(version, "candidate", None):
        return {"scorecards": candidate.scorecards, **candidate.data}
    if version == starter_version():
        return _starter_evidence()
    return {"scorecards": [], "used": [], "left_out": {}}


@cache
def _starter_evidence() -> dict[str, Any]:
    reference = reference_rows()
    cases = HeldOutRows.of(reference, reference[:0])
    card = scorecard(cases, Answers.of(starter(), cases.rows))
    used = [
        describe_rows("Training: the starter's rows", starter_rows()),
        describe_rows("Test: the reference set", cases.rows),
    ]
    return {"scorecards": [{"model": starter().name, **card}], "used": used, "left_out": {}}
