"""Comparing the published methods on the site's confirmed recordings."""

import io
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage

from processing.comparison import Comparison, ComparisonError, Plan, Protocol, Task
from processing.comparison.report import as_csv
from processing.datasets import Entry
from processing.progress import Progress
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import decode
from screening.curation.choices import Kind
from screening.curation.jobs import lifecycle
from screening.curation.models import Fingerprint, Job
from screening.curation.quality.duplicates import find_copies
from screening.curation.selections import DEVICE, trainable
from screening.curation.transfer.export_entries import public_entries

CSV_FILE = "comparison.csv"


def start_comparison(
    *,
    methods: list[str],
    protocol: str,
    task: str,
    classifier: str = "",
    device: str = "",
    actor: User | None,
) -> Job:
    options = {
        "methods": sorted(set(methods)),
        "protocol": protocol,
        "task": task,
        "classifier": classifier,
        "device": device,
    }
    try:
        for plan in _plans(options):
            plan.resolve()
    except ComparisonError as error:
        raise Refusal("invalid", str(error)) from error
    return lifecycle.start_job(kind=Kind.COMPARE, actor=actor, options=options)


def run_comparison(job: Job, progress: Progress) -> dict[str, Any]:
    """Features are not cached between jobs, because a cache would outlive an erased recording."""
    from processing.comparison.plots import comparison_plots
    from processing.comparison.run import compare

    find_copies(progress)
    entries, copies = _entries(job.options["device"])
    runs: list[Comparison] = []
    with _on_disk(entries) as local:
        for plan in _plans(job.options):
            named = _naming(plan.method, progress)
            runs.append(compare(local, plan, progress=named, decoder=decode))
    progress("Drawing", 0, 0)
    pictures = comparison_plots(runs)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in {CSV_FILE: as_csv(runs).encode(), **pictures}.items():
            archive.writestr(name, content)
    result = {
        # The forest's study names recordings, which may be erased later.
        "comparisons": [replace(run, forest=None).as_dict() for run in runs],
        "pictures": list(pictures),
        "copies_left_out": copies,
    }
    name = default_storage.save(job.file_name("zip"), ContentFile(packed.getvalue()))
    return {"result": result, "file": name}


def _plans(options: dict[str, Any]) -> list[Plan]:
    protocol, task = Protocol(options["protocol"]), Task(options["task"])
    classifiers = (options["classifier"],) if options["classifier"] else ()
    return [Plan(method, protocol, task, classifiers) for method in options["methods"]]


def _naming(method: str, progress: Progress) -> Progress:
    return lambda stage, done, total: progress(f"{method}: {stage}", done, total)


def _entries(device: str) -> tuple[list[Entry], int]:
    """One of each sound, since a copy could land on the other side of a split."""
    recordings = trainable()
    if device:
        recordings = recordings.alias(name=DEVICE).filter(name=device)
    groups = {
        str(key): group for key, group in Fingerprint.objects.values_list("recording", "group")
    }
    entries = public_entries(recordings)
    distinct = {groups.get(entry.name) or entry.name: entry for entry in entries}
    return list(distinct.values()), len(entries) - len(distinct)


@contextmanager
def _on_disk(entries: list[Entry]) -> Iterator[list[Entry]]:
    """The methods read every file several times, so remote files are fetched once."""
    if isinstance(default_storage, FileSystemStorage):
        yield [replace(each, path=Path(default_storage.path(str(each.path)))) for each in entries]
        return
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as scratch:
        for each in entries:
            with suppress(FileNotFoundError), default_storage.open(str(each.path)) as source:
                Path(scratch, each.name).write_bytes(source.read())
        yield [replace(each, path=Path(scratch, each.name)) for each in entries]
