"""Serving what jobs have made."""

import json
import zipfile
from pathlib import PurePath

from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase

from processing.datasets.export import csv_text
from processing.datasets.tables.mapping import MAPPING_FILE
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.curation.choices import Kind
from screening.curation.jobs import lifecycle
from screening.curation.methods.comparison import CSV_FILE
from screening.curation.models import Job
from screening.curation.selections import count_withdrawn
from screening.recordings.choices import Purpose

EXPORT_FILE, SKIPS_FILE = "dataset.zip", "skipped.csv"
CONTENT_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".png": "image/png",
    ".json": "application/json",
}


def file_names(job: Job) -> list[str]:
    if job.kind == Kind.COMPARE and job.file:
        return [CSV_FILE, *job.result["pictures"]]
    if job.kind == Kind.IMPORT and job.result:
        return [SKIPS_FILE, *([MAPPING_FILE] if "mapping" in job.options else [])]
    return [EXPORT_FILE] if job.kind == Kind.EXPORT and job.file else []


def file_response(*, job: Job, name: str, actor: User | None) -> HttpResponseBase:
    if job.kind == Kind.EXPORT and job.result and name == EXPORT_FILE:
        return _export(job, actor)
    if name not in file_names(job):
        raise Http404
    if name == MAPPING_FILE:
        return _attached(
            name, json.dumps(job.options["mapping"], indent=2, ensure_ascii=False).encode()
        )
    if name == SKIPS_FILE:
        rows = [
            (each["file"], kind, each["reason"])
            for kind in ("skipped", "warnings")
            for each in job.result[kind]
        ]
        return _attached(name, csv_text(("file", "kind", "reason"), rows).encode("utf-8-sig"))
    with job.file.open("rb") as file, zipfile.ZipFile(file) as archive:
        return _attached(name, archive.read(name))


def _attached(name: str, content: bytes) -> HttpResponse:
    response = HttpResponse(content, content_type=CONTENT_TYPES[PurePath(name).suffix])
    if name.endswith((".csv", ".json")):
        response["Content-Disposition"] = f'attachment; filename="{name}"'
    return response


def _export(job: Job, actor: User | None) -> FileResponse:
    if not job.file or count_withdrawn(job.recording_ids, Purpose.PUBLICATION):
        lifecycle.delete_file(job)
        message = "This export has expired, or held a recording that has since been withdrawn."
        raise Refusal("no_file", f"{message} Make a new one.", status=410)
    audit.record(action="dataset.download", actor=actor, target=job)
    name = f"lubdub-{job.result['version']}.zip"
    return FileResponse(job.file.open("rb"), as_attachment=True, filename=name)
