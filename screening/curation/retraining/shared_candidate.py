"""Training a candidate for the shared model, and judging it against the one that is serving."""

from dataclasses import asdict
from typing import Any

from django.db import transaction

from processing.inference.model import Model
from processing.inference.rows import Rows
from processing.progress import Progress
from processing.promotion.cases import Answers
from processing.promotion.rule import decide, shortage
from processing.promotion.scorecard import scorecard
from processing.training.forest import train_model
from screening.curation.choices import SKIPPED, Verdict
from screening.curation.models import Candidate
from screening.curation.retraining import promotion
from screening.curation.retraining.training_data import Material, gather_material, seed_for
from screening.curation.selections import pack_ids
from screening.recordings.analysis.model_versions import add_version, live_model, next_name


def retrain_shared(options: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Its part of a run's result."""
    progress("Gathering labels", 0, 0)
    material = gather_material()
    digest = material.digest()
    if not options.get("force") and (reason := _why_skip(material, digest)):
        return _result(material, SKIPPED, reason)
    seed = seed_for(options, digest)
    rows = Rows.join(material.starter, material.site)
    progress(f"Training on {len(rows):,} rows", 0, 0)
    model = train_model(rows, name=next_name("site"), seed=seed)
    progress("Comparing with the live model", 0, 0)
    candidate, passed = _judge(model, material)
    candidate.seed, candidate.digest = seed, digest
    with transaction.atomic():
        progress("Saving", 0, 0)
        candidate.version = add_version(model=model)
        candidate.save()
        promotion.settle(candidate=candidate, passed=passed)
    about = {"candidate": model.name, "version_id": candidate.pk, "seed": seed}
    return _result(material, candidate.verdict, candidate.reason) | about


def _why_skip(material: Material, digest: str) -> str:
    if too_few := shortage(material.cases):
        return too_few
    earlier = Candidate.objects.filter(version__source=None, version__retired_at=None)
    latest = earlier.order_by("pk").only("digest", "verdict", "against").last()
    # One that can no longer be approved has to be compared afresh.
    if latest and latest.verdict == Verdict.AWAITING_APPROVAL and latest.against != live_model()[0]:
        return ""
    if latest and latest.digest == digest:
        return "Nothing has changed since the last candidate was trained."
    if latest is None and not len(material.site):
        return (
            "There are too few labels: no confirmed, consented recording of a training person "
            "is new to the starter."
        )
    return ""


def _judge(model: Model, material: Material) -> tuple[Candidate, bool]:
    cases = material.cases
    against, live = live_model()
    before, after = Answers.of(live, cases.rows), Answers.of(model, cases.rows)
    decision = decide(cases, before, after)
    candidate = Candidate(
        against=against,
        recording_ids=pack_ids(material.site.names),
        data=material.summary(),
        measures=[
            {"group": each.group, "name": each.name, "standing": each.standing.value}
            | asdict(each.difference)
            for each in decision.measures
        ],
        scorecards=[
            {"model": model.name, **scorecard(cases, after)},
            {"model": against.name, **scorecard(cases, before)},
        ],
        reason=decision.reason,
        verdict=Verdict.KEPT,
    )
    return candidate, decision.promote


def _result(material: Material, decision: str, reason: str) -> dict[str, Any]:
    return {
        "decision": str(decision),
        "promoted": decision == Verdict.PROMOTED,
        "reason": reason,
        "live": live_model()[0].name,
        "candidate": None,
        "version_id": None,
        "seed": None,
        "training_recordings": len(material.site),
        "test_recordings": int((~material.cases.is_reference).sum()),
        "left_out": dict(material.left_out),
    }
