"""Filling a new site from a backup. It never overwrites a site that holds anything."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection
from django.db.models import Model

from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.operations.backup import schema
from screening.operations.backup.tables import replace_tables
from screening.operations.backup.writing import FORMAT, MANIFEST, VERSION
from screening.recordings.models import Recording
from screening.recordings.privacy.erasure import erase_recording


def restore_backup(path: Path) -> dict[str, Any]:
    """Gives the manifest. Rows go in last and at once, so a failed restore can be run again."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = _manifest_of(archive)
            migrations = {(app, name) for app, name in manifest["migrations"]}
            models = schema.models_after(migrations)
            _require_new_site(migrations)
            _restore_files(archive)
            schema.migrate_to(migrations)
            replace_tables(_tables(archive, models))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, json.JSONDecodeError) as error:
        raise Refusal("damaged_backup", f"{path} is not a whole backup: {error}") from error
    call_command("migrate", interactive=False, verbosity=0)
    for recording in Recording.objects.filter(pk__in=manifest["erased_meanwhile"]):
        erase_recording(recording=recording)
    if manifest["secret_key"]:
        secret = settings.DATA_DIR / "secret-key"
        secret.touch(mode=0o600)
        secret.write_text(manifest["secret_key"])
    return manifest


def _manifest_of(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read(MANIFEST))
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise Refusal("not_a_backup", "This zip was not made by `lubdub backup`.")
    if manifest["version"] > VERSION:
        raise Refusal("newer_backup", "This backup is from a newer Lubdub. Upgrade first.")
    return manifest


def _require_new_site(migrations: schema.Migrations) -> None:
    tables = connection.introspection.table_names()
    in_use = any(
        model._meta.db_table in tables and model._base_manager.exists()
        for model in (User, Recording)
    )
    if in_use or schema.applied_migrations() - migrations:
        raise Refusal(
            "not_empty",
            "This database is already in use. "
            "Restore into a new LUBDUB_DATA_DIR, or an empty database at DATABASE_URL.",
        )


def _restore_files(archive: zipfile.ZipFile) -> None:
    for name in archive.namelist():
        if name.startswith("files/"):
            with archive.open(name) as file:
                default_storage.save(name.removeprefix("files/"), File(file))


def _tables(
    archive: zipfile.ZipFile, models: list[type[Model]]
) -> Iterator[tuple[type[Model], IO[bytes]]]:
    for model in models:
        with archive.open(f"tables/{model._meta.db_table}.jsonl") as file:
            yield model, file
