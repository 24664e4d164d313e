"""Putting a candidate live, by rule or by approval, and rolling back."""

from django.db import transaction

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.curation.choices import Promotion, Verdict, VersionStep
from screening.curation.models import Candidate, Policy
from screening.curation.selections import count_withdrawn
from screening.recordings.analysis.model_versions import (
    live_model,
    lock_versions,
    make_live,
    take_out_of_service,
)
from screening.recordings.choices import Purpose
from screening.recordings.models import ModelVersion


def settle(*, candidate: Candidate, passed: bool) -> None:
    """Act on the promotion rule's answer for a new candidate."""
    if not passed:
        return
    rivals = Candidate.objects.filter(version__source=candidate.version.source)
    rivals.filter(verdict=Verdict.AWAITING_APPROVAL).update(verdict=Verdict.SUPERSEDED)
    candidate.verdict = Verdict.AWAITING_APPROVAL
    candidate.save(update_fields=["verdict"])
    if Policy.current().promotion == Promotion.AUTOMATIC:
        try:
            approve(candidate=candidate, actor=None)
        except Refusal as refusal:
            candidate.verdict, candidate.reason = Verdict.KEPT, f"{candidate.reason} {refusal}"
            candidate.save(update_fields=["verdict", "reason"])


def take_step(*, step: str, version: ModelVersion, actor: User | None) -> None:
    candidate = getattr(version, "candidate", None)
    if step == VersionStep.ROLL_BACK:
        roll_back(version=version, actor=actor)
    elif step == VersionStep.USE_SHARED and version.source and version.is_live:
        take_out_of_service(version=version, actor=actor)
    elif step == VersionStep.APPROVE and candidate:
        approve(candidate=candidate, actor=actor)
    elif step == VersionStep.DECLINE and candidate:
        decline(candidate=candidate, actor=actor)
    else:
        raise Refusal("not_possible", "That cannot be done with this model.", status=409)


@transaction.atomic
def approve(*, candidate: Candidate, actor: User | None) -> None:
    """Only a candidate that passed the rule can be approved, and only while that still holds."""
    _claim(candidate)
    if live_model(candidate.version.source)[0].pk != candidate.against_id:
        raise _outdated("The live model has changed since this one was compared with it.")
    if count_withdrawn(candidate.recording_ids, Purpose.TRAINING):
        raise _outdated("A recording that it was trained on has since been withdrawn.")
    make_live(version=candidate.version, actor=actor)
    _decide(candidate, Verdict.PROMOTED, actor)


@transaction.atomic
def decline(*, candidate: Candidate, actor: User | None) -> None:
    _claim(candidate)
    _decide(candidate, Verdict.DECLINED, actor)
    audit.record(action="model.decline", actor=actor, target=candidate.version)


def has_served(version: ModelVersion) -> bool:
    return version.promoted_at is not None or not version.file


def roll_back(*, version: ModelVersion, actor: User | None) -> None:
    if not has_served(version):
        message = "This model has never been live, so only the promotion rule can put it there."
        raise Refusal("never_live", message, status=409)
    make_live(version=version, actor=actor)


def set_promotion(*, promotion: str, actor: User | None) -> None:
    policy, _ = Policy.objects.update_or_create(pk=1, defaults={"promotion": promotion})
    audit.record(action="policy.change", actor=actor, target=policy, promotion=promotion)


def _claim(candidate: Candidate) -> None:
    # The same lock as `make_live`, so that no rollback slips in between the checks and the switch.
    lock_versions()
    if not Candidate.objects.filter(pk=candidate.pk, verdict=Verdict.AWAITING_APPROVAL).exists():
        raise Refusal("not_awaiting", "This model is not awaiting approval.", status=409)


def _decide(candidate: Candidate, verdict: Verdict, actor: User | None) -> None:
    candidate.verdict, candidate.decided_by = verdict, actor
    candidate.save(update_fields=["verdict", "decided_by"])


def _outdated(cause: str) -> Refusal:
    return Refusal("outdated", f"{cause} Retrain to get a new candidate.", status=409)
