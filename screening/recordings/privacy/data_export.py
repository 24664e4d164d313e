"""Everything that the site holds of one account or browser, as a zip."""

import json
import re
import shutil
import zipfile
from collections.abc import Iterable
from pathlib import PurePath
from typing import IO, Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from screening.accounts.mail.outbox import waiting_for
from screening.accounts.models import User
from screening.recordings import hooks
from screening.recordings.models import Check, Person, Recording

FORMAT_VERSION = 1
RECORDING_FIELDS = (
    *("id", "created_at", "original_name", "sha256", "site", "device", "origin"),
    *("capture_settings", "uploader_label", "note", "status", "error"),
)


def write_takeout(*, people: QuerySet[Person], account: User | None, file: IO[bytes]) -> None:
    holdings = people.order_by("created_at").prefetch_related(
        "checks__consents", "checks__share_links", "checks__recordings__analyses"
    )
    data = {
        "format_version": FORMAT_VERSION,
        "made_at": timezone.now(),
        "account": account and _account(account),
        "people": [_person(person) for person in holdings],
    }
    readme = _(
        "data.json holds your checks, results and consents.\n"
        "The audio folder holds each recording exactly as it was sent, with any tags that your "
        "phone put in it, such as the place.\n"
    )
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("README.txt", readme)
        text = json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1)
        archive.writestr("data.json", text, zipfile.ZIP_DEFLATED)
        for recording in Recording.objects.filter(heart_check__person__in=people):
            with recording.original.open() as source, archive.open(_path(recording), "w") as copy:
                shutil.copyfileobj(source, copy)


def fields_of(row: Model, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def _account(account: User) -> dict[str, Any]:
    details = fields_of(account, ["email", "name", "language", "date_joined", "last_login"])
    for handler in hooks.account_details:
        details |= handler(account)
    return details | {
        "roles": sorted(account.roles),
        "waiting_mail": list(waiting_for([account.email]).values("created_at", "subject")),
    }


def _person(person: Person) -> dict[str, Any]:
    checks = [_check(heart_check) for heart_check in person.checks.all()]
    names = ["id", "is_self", "reference", "age_group", "birth_month"]
    return fields_of(person, names) | {"checks": checks}


def _check(heart_check: Check) -> dict[str, Any]:
    consent = ["purpose", "basis", "wording", "given_at", "withdrawn_at"]
    link = ["created_at", "expires_at", "revoked_at"]
    diagnosis = getattr(heart_check, "diagnosis", None)
    return {
        **fields_of(
            heart_check,
            ["id", "created_at", "age_group", "symptoms", "symptom_added_at", "outcome"],
        ),
        "diagnosis": diagnosis and fields_of(diagnosis, ["is_abnormal", "recorded_at"]),
        "age_changed_at": heart_check.age_changed_at,
        **hooks.details_of(heart_check),
        **{key: value for notes in hooks.staff_notes for key, value in notes(heart_check).items()},
        "consents": [fields_of(row, consent) for row in heart_check.consents.all()],
        "share_links": [fields_of(row, link) for row in heart_check.share_links.all()],
        "recordings": [_recording(row) for row in heart_check.recordings.all()],
    }


def _recording(recording: Recording) -> dict[str, Any]:
    analyses = [
        fields_of(analysis, ["created_at", "result", "feature_version"])
        | {"features": [float(f"{value:.7g}") for value in analysis.feature_row]}
        for analysis in recording.analyses.all()
    ]
    return fields_of(recording, RECORDING_FIELDS) | {
        "audio": _path(recording),
        "analyses": analyses,
    }


def _path(recording: Recording) -> str:
    """Of the uploaded name, only a plain suffix is safe to unpack on every system."""
    suffix = PurePath(recording.original_name).suffix.lower()
    plain = re.fullmatch(r"\.[a-z0-9]{1,5}", suffix)
    return f"audio/{recording.created_at:%Y-%m-%d}-{recording.pk}{suffix if plain else ''}"
