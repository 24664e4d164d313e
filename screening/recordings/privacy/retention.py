"""Checks that no account holds, and that nobody gave to research, are kept only for a while."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from screening.recordings import hooks
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.choices import Origin
from screening.recordings.models import Check, Consent, Recording
from screening.recordings.privacy.erasure import erase_check


def retention() -> timedelta:
    return timedelta(days=settings.ANON_RETENTION_DAYS)


def expiring_checks() -> QuerySet[Check]:
    consents = Consent.objects.filter(heart_check=OuterRef("pk"), withdrawn_at=None)
    imports = Recording.objects.filter(heart_check=OuterRef("pk"), origin=Origin.IMPORT)
    anonymous = Check.objects.filter(person__owner=None, person__import_key="")
    for kept in hooks.kept_checks:
        anonymous = anonymous.exclude(kept())
    return anonymous.filter(~Exists(consents), ~Exists(imports))


def expires_at(heart_check: Check) -> datetime | None:
    expiring = expiring_checks().filter(pk=heart_check.pk).exists()
    return heart_check.created_at + retention() if expiring else None


def erase_expired() -> None:
    expired = expiring_checks().filter(created_at__lt=timezone.now() - retention())
    for check_id in list(expired.values_list("pk", flat=True)):
        with transaction.atomic():
            heart_check = lock_check(check_id)
            # It may have been adopted, or given to research, since the list was made.
            if heart_check and expired.filter(pk=check_id).exists():
                erase_check(heart_check=heart_check)
