"""Bringing a data set in, one recording at a time. Running it again adds only what is missing."""

import re
from collections import Counter
from dataclasses import asdict, dataclass, field
from typing import Any

from processing.audio import AudioError
from processing.datasets import Dataset, Entry, Skip
from processing.datasets.stamp import checksum
from processing.progress import Progress, no_progress
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import probe
from screening.curation.models import Annotation
from screening.curation.transfer.import_entries import add_entry, storable
from screening.recordings.models import Recording

# An export's audio is encoded afresh, so it names the file that each recording came from.
FIRST_FILE_COLUMN = "original_sha256"


@dataclass
class Report:
    imported: int = 0
    duplicates: int = 0
    skipped: list[Skip] = field(default_factory=list)
    warnings: list[Skip] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        return storable(asdict(self))


def import_dataset(
    *, dataset: Dataset, may_publish: bool, progress: Progress = no_progress
) -> Report:
    report = Report(skipped=list(dataset.skipped), warnings=list(dataset.warnings))
    for done, entry in enumerate(dataset.entries):
        progress("Importing", done, len(dataset.entries))
        try:
            sha256 = _identity(entry)
            is_new = not _is_here(entry, sha256, report) and add_entry(entry, sha256, may_publish)
        except Refusal as refusal:
            # A full disk is no fault of this file, and the rest would fare no better.
            if refusal.status >= 500:
                raise
            report.skipped.append(Skip(entry.name, str(refusal)))
        else:
            report.imported += is_new
            report.duplicates += not is_new
    return report


def preview(*, dataset: Dataset, progress: Progress = no_progress) -> dict[str, Any]:
    """What importing would do. Nothing is stored."""
    report = Report(skipped=list(dataset.skipped), warnings=list(dataset.warnings))
    new: dict[str, Entry] = {}
    for done, entry in enumerate(dataset.entries):
        progress("Checking files", done, len(dataset.entries))
        try:
            sha256 = _identity(entry)
            if sha256 in new or _is_here(entry, sha256, report):
                report.duplicates += 1
            else:
                probe(entry.path)
                new[sha256] = entry
        except (Refusal, AudioError) as error:
            report.skipped.append(Skip(entry.name, str(error)))
    report.imported = len(new)
    about = {
        "layout": dataset.layout,
        "people": len({entry.person for entry in new.values()}),
        "labels": dict(Counter(entry.label for entry in new.values())),
        "sources": dict(Counter(entry.source for entry in new.values())),
        "licences": dict(Counter(entry.licence or "None stated" for entry in new.values())),
    }
    return report.as_dict() | storable(about)


def _identity(entry: Entry) -> str:
    if re.fullmatch("[0-9a-f]{64}", named := entry.extra.get(FIRST_FILE_COLUMN, "")):
        return named
    if sha256 := checksum(entry.path):
        return sha256
    raise Refusal("unreadable", "The file cannot be read.")


def _is_here(entry: Entry, sha256: str, report: Report) -> bool:
    label = Annotation.objects.filter(sha256=sha256).values_list("label", flat=True).first()
    if label not in (None, entry.label):
        reason = f'The same file was imported as "{label}", so "{entry.label}" was not used.'
        report.warnings.append(Skip(entry.name, reason))
    if label is None and FIRST_FILE_COLUMN in entry.extra:
        return Recording.objects.filter(sha256=sha256, labels__isnull=False).exists()
    return label is not None
