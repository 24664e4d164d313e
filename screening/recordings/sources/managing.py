"""What a curator can change about a source."""

from django.db import transaction
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.choices import SourceKind
from screening.recordings.models import Source
from screening.recordings.sources.naming import clean_name, name_key

MIN_SPECIFICITY_RANGE = (0.5, 0.99)


def change_source(
    *,
    source: Source,
    actor: User | None,
    name: str | None = None,
    learns_abnormal: bool | None = None,
    min_specificity: float | None = None,
) -> None:
    """What is None stays as it is. The next retraining acts on the change."""
    changes: dict[str, object] = {}
    if name is not None:
        changes["name"] = _free_name(name, source)
    if learns_abnormal is not None:
        changes["learns_abnormal"] = learns_abnormal
    if min_specificity is not None:
        lowest, highest = MIN_SPECIFICITY_RANGE
        if not lowest <= min_specificity <= highest:
            message = _("The lowest specificity must be from %(lowest)s to %(highest)s.")
            raise Refusal("invalid", message % {"lowest": lowest, "highest": highest})
        changes["min_specificity"] = min_specificity
    with transaction.atomic():
        Source.objects.filter(pk=source.pk).update(**changes)
        audit.record(action="source.change", actor=actor, target=source, fields=sorted(changes))
    source.refresh_from_db()


@transaction.atomic
def merge_sources(*, source: Source, into: Source, actor: User | None) -> None:
    """`into` takes over its recordings, past and future, and serves them with its own model."""
    both = Source.objects.select_for_update(no_key=True).filter(pk__in=[source.pk, into.pk])
    if len(both.filter(merged_into=None).order_by("pk")) < 2:
        raise Refusal("invalid", _("Choose two different sources that have not been merged."))
    if source.kind == SourceKind.PUBLIC and into.kind != SourceKind.PUBLIC:
        message = _("Anyone can add recordings to “%(public)s”, so it cannot join “%(into)s”.")
        raise Refusal("public_source", message % {"public": source, "into": into}, status=409)
    source.merged.update(merged_into=into)
    source.merged_into = into
    source.save(update_fields=["merged_into"])
    source.recordings.update(assigned_source=into)
    source.versions.update(is_live=False)
    audit.record(action="source.merge", actor=actor, target=source, into=into.pk)


def _free_name(name: str, source: Source) -> str:
    name = clean_name(name)
    others = Source.objects.exclude(pk=source.pk).exclude(merged_into=source)
    if any(name_key(name) in (each.key, name_key(each.name)) for each in others):
        message = _("Another source is or was called “%s”. Merge the two, or choose another name.")
        raise Refusal("name_taken", message % name, status=409)
    return name
