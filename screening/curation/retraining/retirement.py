"""Taking models out of service when their consent, their purpose or their engine has gone."""

from django.db import transaction
from django.utils import timezone

from screening.accounts import audit
from screening.curation.choices import Verdict
from screening.curation.models import Candidate, SourceRun
from screening.curation.selections import standing_ids, unpack_ids
from screening.recordings.analysis.model_versions import (
    is_outdated,
    lock_versions,
    take_out_of_service,
)
from screening.recordings.choices import Purpose
from screening.recordings.models import ModelVersion


def retire_withdrawn() -> list[str]:
    """Every model that learnt from an erased or withdrawn recording. Gives their names."""
    candidates = Candidate.objects.filter(version__retired_at=None).order_by("pk")
    standing = standing_ids(Purpose.TRAINING)
    learnt = candidates.values_list("pk", "recording_ids").iterator(chunk_size=10)
    doomed = [pk for pk, packed in learnt if not unpack_ids(packed) <= standing]
    versions = list(ModelVersion.objects.filter(pk__in=doomed).order_by("pk"))
    for version in versions:
        _retire(version)
    return [version.name for version in versions]


def drop_unwanted_diagnoses() -> None:
    """The models of sources whose curator has since turned diagnoses off."""
    learnt = Candidate.objects.filter(
        version__source__learns_abnormal=False, data__test__learns_abnormal=True
    )
    learnt.filter(verdict=Verdict.AWAITING_APPROVAL).update(verdict=Verdict.SUPERSEDED)
    for version in ModelVersion.objects.filter(is_live=True, candidate__in=learnt):
        take_out_of_service(version=version)


def drop_outdated() -> None:
    """After a run, which has given each of them the successor that the labels allow."""
    for version in ModelVersion.objects.filter(is_live=True):
        if is_outdated(version):
            take_out_of_service(version=version)


@transaction.atomic
def _retire(version: ModelVersion) -> None:
    lock_versions()
    ModelVersion.objects.filter(pk=version.pk).update(is_live=False, retired_at=timezone.now())
    candidate = Candidate.objects.filter(pk=version.pk)
    candidate.update(held_out_flags=b"")
    candidate.filter(verdict=Verdict.AWAITING_APPROVAL).update(verdict=Verdict.SUPERSEDED)
    # Consent may be given again, which would bring back the digest of this very model.
    SourceRun.objects.filter(source=version.source_id).update(digest="")
    audit.record(action="model.retire", actor=None, target=version)
