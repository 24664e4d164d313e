"""Training one source's candidate, and judging it against the model that serves the source."""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction
from django.utils.text import slugify

from processing.adaptation import rule
from processing.adaptation.accuracy import measure_accuracy
from processing.adaptation.rule import Ground, Ruling
from processing.adaptation.training import Trained, train_source_model
from processing.arrays import Mask
from processing.inference.model import MURMUR, NORMAL, murmur_share
from processing.progress import Progress
from processing.promotion.cases import Answers, HeldOutRows
from processing.promotion.scorecard import scorecard
from screening.curation.choices import SKIPPED, Verdict
from screening.curation.models import Candidate, SourceRun
from screening.curation.retraining import promotion
from screening.curation.retraining.source_labels import UNUSED_DIAGNOSIS, SourceLabels
from screening.curation.retraining.source_reasons import DOUBTFUL_LABELS, reason_for
from screening.curation.retraining.source_rows import SourceRows
from screening.curation.retraining.training_data import describe_rows, seed_for
from screening.curation.selections import pack_ids
from screening.recordings.analysis.model_versions import (
    add_version,
    live_model,
    next_name,
    starter,
    take_out_of_service,
)
from screening.recordings.models import ModelVersion, Source

LONGEST_STEM = 60


def retrain_source(
    labels: SourceLabels, options: dict[str, Any], progress: Progress
) -> dict[str, Any]:
    """Its part of a run's result. Only a candidate that passes is stored."""
    source, digest = labels.source, labels.digest()
    if not (options.get("force") or labels.shortage()) and _is_settled(source, digest):
        return _result(labels, SKIPPED, "Nothing has changed since its last test.")
    data = SourceRows.load(labels)
    if shortage := data.labels.shortage():
        reason = f"Too few labels to train. {shortage}."
        if count := labels.left_out[UNUSED_DIAGNOSIS]:
            reason += f" Or let it learn diagnoses on the Models page: {count:,} are not used."
        result = _result(data.labels, SKIPPED, reason)
        return _record(source, digest, result, accuracy={})
    starter_share = murmur_share(starter().probabilities(data.rows.features))
    if rule.labels_are_doubtful(data.rows, starter_share, learns_abnormal=source.learns_abnormal):
        result = _result(data.labels, Verdict.KEPT, DOUBTFUL_LABELS)
        return _record(source, digest, result | {"ground": Ground.DOUBTFUL_LABELS}, accuracy={})

    progress(f"Training for {source} on {len(data.rows):,} recordings", 0, 0)
    seed = seed_for(options, digest)
    trained = train_source_model(
        data.rows,
        starter(),
        name=next_name(slugify(source.name)[:LONGEST_STEM] or "source"),
        seed=seed,
        min_specificity=source.min_specificity,
        learns_abnormal=source.learns_abnormal,
    )
    return _judge(data, trained, Candidate(seed=seed, digest=digest), progress)


def _is_settled(source: Source, digest: str) -> bool:
    """A candidate that can no longer be approved has to be compared afresh."""
    waiting = Candidate.objects.filter(version__source=source, verdict=Verdict.AWAITING_APPROVAL)
    is_stale = waiting.exclude(against=live_model(source)[0]).exists()
    return not is_stale and SourceRun.objects.filter(source=source, digest=digest).exists()


def _judge(
    data: SourceRows, trained: Trained, candidate: Candidate, progress: Progress
) -> dict[str, Any]:
    source, rows, first = data.labels.source, data.rows, data.flags(starter())
    against = live_model(source)[0]
    live, is_known = data.held_out_flags(against)
    failing = against if against.source_id and _is_failing(data, live, is_known, first) else None
    if failing:
        against = live_model()[0]
        live, is_known = data.held_out_flags(against)
    # The shared forest kept no answers of its own for the people whom it learnt from.
    compared = is_known if against.source_id else np.ones(len(rows), dtype=bool)
    ruling = rule.decide(
        rows[compared],
        live=np.where(is_known, live, first)[compared],
        candidate=trained.flagged[compared],
        starter=first[compared],
        min_specificity=source.min_specificity,
    )
    measured = {starter().name: (rows, first), against.name: (rows[is_known], live[is_known])}
    if ruling.promote:
        measured[trained.model.name] = rows, trained.flagged
    accuracy = {name: measure_accuracy(*answers) for name, answers in measured.items()}
    test = _test(data, trained, ruling, against)
    reason = reason_for(ruling, source)
    if failing:
        reason += f" {failing} no longer met its limits, and was taken out of service."
    candidate.against, candidate.reason, candidate.verdict = against, reason, Verdict.KEPT
    with transaction.atomic():
        progress(f"Saving the result for {source}", 0, 0)
        if failing:
            take_out_of_service(version=failing)
        if ruling.promote:
            _store(candidate, data, trained, test)
        result = _result(data.labels, candidate.verdict, candidate.reason) | test
        result["seed"] = candidate.seed
        if ruling.promote:
            result |= {"candidate": trained.model.name, "version_id": candidate.pk}
        return _record(source, candidate.digest, result, accuracy=accuracy)


def _is_failing(data: SourceRows, live: Mask, is_known: Mask, first: Mask) -> bool:
    """Whether newer labels, or a higher floor, show that the starter serves the source better."""
    rows, floor = data.rows[is_known], data.labels.source.min_specificity
    if len(set(rows.findings)) < 2:
        return True
    own, shared = (rule.Rates.of(rows, flagged[is_known]) for flagged in (live, first))
    is_beaten = rule.Gain.of(rows, live[is_known], first[is_known]).is_clear
    return is_beaten or own.specificity < floor <= shared.specificity


def _test(
    data: SourceRows, trained: Trained, ruling: Ruling, against: ModelVersion
) -> dict[str, Any]:
    return {
        "ground": ruling.ground,
        "recipe": trained.recipe,
        "against": against.name,
        "before": asdict(ruling.live),
        "after": asdict(ruling.candidate),
        "starter": asdict(ruling.starter),
        "gain": ruling.gain.value,
        "gain_error": ruling.gain.error,
        "people_with": data.labels.people(has_finding=True),
        "people_without": data.labels.people(has_finding=False),
        "learns_abnormal": data.labels.source.learns_abnormal,
    }


def _store(candidate: Candidate, data: SourceRows, trained: Trained, test: dict[str, Any]) -> None:
    rows = data.rows
    cases, nothing = HeldOutRows.of(rows[:0], rows), np.zeros(len(rows), dtype=bool)
    findings = np.where(trained.flagged, MURMUR, NORMAL)
    held_out = Answers(trained.flagged, nothing, trained.shares, findings)
    candidate.version = add_version(model=trained.model, source=data.labels.source)
    candidate.recording_ids = pack_ids(rows.names)
    candidate.held_out_flags = trained.flagged.tobytes()
    used = [describe_rows("Training and cross-validation", rows)]
    candidate.data = {"used": used, "left_out": dict(data.labels.left_out), "test": test}
    candidate.measures = []
    candidate.scorecards = [
        {"model": trained.model.name, **scorecard(cases, held_out)},
        {"model": starter().name, **scorecard(cases, Answers.of(starter(), rows))},
    ]
    candidate.save()
    promotion.settle(candidate=candidate, passed=True)


def _result(labels: SourceLabels, decision: str, reason: str) -> dict[str, Any]:
    return {
        "source": labels.source.name,
        "decision": str(decision),
        "promoted": decision == Verdict.PROMOTED,
        "reason": reason,
        "live": live_model(labels.source)[0].name,
        "candidate": None,
        "version_id": None,
        "seed": None,
        "training_recordings": len(labels.examples),
        "test_recordings": len(labels.examples),
        "left_out": dict(labels.left_out),
    }


@transaction.atomic
def _record(
    source: Source, digest: str, result: dict[str, Any], *, accuracy: dict[str, Any]
) -> dict[str, Any]:
    SourceRun.objects.update_or_create(source=source, defaults={"digest": digest, "result": result})
    kind = {"is_of_diagnoses": source.learns_abnormal}
    known = {name: figures | kind for name, figures in accuracy.items() if figures}
    Source.objects.filter(pk=source.pk).update(accuracy=known)
    return result
