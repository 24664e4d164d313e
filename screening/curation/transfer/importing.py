"""Bringing a data set in, one recording at a time. Running it again adds only what is missing."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any

from django.conf import settings

from processing.audio import AudioError
from processing.datasets import Dataset, Entry, Skip
from processing.datasets.formats.wfdb import as_audio
from processing.datasets.stamp import checksum
from processing.progress import Progress, no_progress
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import probe, wfdb_audio
from screening.curation.models import Annotation
from screening.curation.transfer.corrections import Correction, apply_corrections, correction_of
from screening.curation.transfer.import_entries import add_entry, storable
from screening.recordings.models import Recording

# An export's audio is encoded afresh, so it names the file that each recording came from.
FIRST_FILE_COLUMN = "original_sha256"
UNLABELLED = "unlabelled"
NOT_UPDATED = "It was imported before with other details, which were kept."
MAX_TABLES_SHOWN = 10


@dataclass
class Report:
    imported: int = 0
    duplicates: int = 0
    skipped: list[Skip] = field(default_factory=list)
    warnings: list[Skip] = field(default_factory=list)
    updated: int = 0
    """How many of the duplicates were corrected."""
    corrections: list[dict[str, str]] = field(default_factory=list)
    """The `file`, `field`, `before` and `after` of each, whether or not it was made."""

    def as_dict(self) -> dict[str, Any]:
        result = storable(asdict(self))
        if not self.corrections:
            del result["updated"], result["corrections"]
        return result


def import_dataset(
    *, dataset: Dataset, may_publish: bool, progress: Progress = no_progress, update: bool = False
) -> Report:
    """With `update`, what was imported before takes the data set's labels and people."""

    def add(entry: Entry, sha256: str) -> bool:
        return add_entry(entry, sha256, may_publish)

    report, corrections = _go_through(dataset, add, "Importing", progress)
    if update:
        progress("Updating", 0, 0)
        apply_corrections(corrections)
        report.updated = len(corrections)
    else:
        report.warnings += [Skip(each.entry.name, NOT_UPDATED) for each in corrections]
    return report


def preview(*, dataset: Dataset, progress: Progress = no_progress) -> dict[str, Any]:
    """What importing would do, with `update`. Nothing is stored."""
    new: list[Entry] = []

    def check(entry: Entry, _sha256: str) -> bool:
        probe(entry.path)
        new.append(entry)
        return True

    report, corrections = _go_through(dataset, check, "Checking files", progress)
    report.updated = len(corrections)
    about = {
        "layout": dataset.layout,
        "people": len({entry.person for entry in new}),
        "labels": dict(Counter(entry.label or UNLABELLED for entry in new)),
        "sources": dict(Counter(entry.source for entry in new)),
        "licences": dict(Counter(entry.licence or "None stated" for entry in new)),
        "tables": [asdict(table) for table in dataset.tables[:MAX_TABLES_SHOWN]],
    }
    return report.as_dict() | storable(about)


def _go_through(
    dataset: Dataset, add: Callable[[Entry, str], bool], stage: str, progress: Progress
) -> tuple[Report, list[Correction]]:
    """Gives each new recording to `add`, and finds what differs in the others."""
    firsts: dict[str, Entry] = {}
    corrections = []
    with as_audio(dataset, wfdb_audio, settings.FILE_UPLOAD_TEMP_DIR, progress) as audible:
        report = Report(skipped=list(audible.skipped), warnings=list(audible.warnings))
        for done, entry in enumerate(audible.entries):
            progress(stage, done, len(audible.entries))
            try:
                sha256 = _identity(entry)
                is_new = False
                if first := firsts.get(sha256):
                    _warn_of_label(report, entry, first.label)
                elif (annotation := _annotation(sha256)) is None:
                    is_new = not _was_exported_here(entry, sha256) and add(entry, sha256)
                elif FIRST_FILE_COLUMN in entry.extra:
                    # An export has pseudonyms and confirmed labels, which correct nothing.
                    _warn_of_label(report, entry, annotation.label)
                elif correction := correction_of(annotation, entry):
                    corrections.append(correction)
            except (Refusal, AudioError) as error:
                # A full disk is no fault of this file, and the rest would fare no better.
                if isinstance(error, Refusal) and error.status >= 500:
                    raise
                report.skipped.append(Skip(entry.name, str(error)))
            else:
                firsts.setdefault(sha256, entry)
                report.imported += is_new
                report.duplicates += not is_new
    report.corrections = [
        {"file": each.entry.name, "field": name, "before": before, "after": after}
        for each in corrections
        for name, (before, after) in each.changes.items()
    ]
    return report, corrections


def _identity(entry: Entry) -> str:
    if re.fullmatch("[0-9a-f]{64}", named := entry.extra.get(FIRST_FILE_COLUMN, "")):
        return named
    if sha256 := checksum(entry.path):
        return sha256
    raise Refusal("unreadable", "The file cannot be read.")


def _annotation(sha256: str) -> Annotation | None:
    annotations = Annotation.objects.select_related("recording__heart_check__person")
    return annotations.filter(sha256=sha256).first()


def _was_exported_here(entry: Entry, sha256: str) -> bool:
    labelled = Recording.objects.filter(sha256=sha256, labels__isnull=False)
    return FIRST_FILE_COLUMN in entry.extra and labelled.exists()


def _warn_of_label(report: Report, entry: Entry, label: str) -> None:
    if entry.label not in ("", label):
        first = label or UNLABELLED
        reason = f'The same file was imported as "{first}", so "{entry.label}" was not used.'
        report.warnings.append(Skip(entry.name, reason))
