"""Making a backup, while the site runs."""

import json
import os
import shutil
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone

from screening.accounts.models import AuditEvent
from screening.core.environment import env
from screening.core.refusal import Refusal
from screening.core.storage import stored_names
from screening.operations.backup.schema import applied_migrations, models_after
from screening.operations.backup.tables import snapshot, write_table

FORMAT = "lubdub-backup"
VERSION = 1
MANIFEST = "manifest.json"


def write_backup(path: Path, *, with_files: bool = True) -> dict[str, Any]:
    """Gives the manifest. The zip is private to its user, and appears only once it is whole."""
    if path.exists():
        raise Refusal("exists", f"{path} already exists. Give a new name.")
    if path.resolve().is_relative_to(settings.MEDIA_ROOT):
        raise Refusal("inside_storage", "A backup cannot go among the files that it copies.")
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".draft-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = _fill(archive, with_files)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return manifest


def _fill(archive: zipfile.ZipFile, with_files: bool) -> dict[str, Any]:
    """Rows first: a file is stored before its row, so every row's file is there to copy."""
    started, migrations, rows = timezone.now(), applied_migrations(), {}
    if not migrations:
        raise Refusal(
            "no_site", "This database holds no site. Check LUBDUB_DATA_DIR or DATABASE_URL."
        )
    models = models_after(migrations)
    with snapshot():
        for model in models:
            table = model._meta.db_table
            with archive.open(f"tables/{table}.jsonl", "w", force_zip64=True) as file:
                rows[table] = write_table(model, file)
    files = sum(_copy(name, archive) for name in stored_names()) if with_files else 0
    erased = AuditEvent.objects.filter(action="recording.erase", at__gte=started)
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "made_at": started.isoformat(),
        "migrations": sorted(migrations),
        "rows": rows,
        "files": files,
        "erased_meanwhile": list(erased.values_list("target_id", flat=True)),
        # One given by the environment is the operator's to keep.
        "secret_key": None if env.str("LUBDUB_SECRET_KEY", "") else settings.SECRET_KEY,
    }
    archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return manifest


def _copy(name: str, archive: zipfile.ZipFile) -> bool:
    """Audio hardly compresses, so it is stored as it is. False if it has just been erased."""
    with (
        suppress(FileNotFoundError),
        default_storage.open(name) as source,
        archive.open(zipfile.ZipInfo(f"files/{name}"), "w", force_zip64=True) as target,
    ):
        shutil.copyfileobj(source, target)
        return True
    return False
