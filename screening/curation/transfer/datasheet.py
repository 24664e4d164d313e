"""The description that goes with an export, after Gebru et al., "Datasheets for Datasets"."""

import hashlib
from collections import Counter
from collections.abc import Callable

from django.template.loader import render_to_string
from django.utils import timezone

from processing.datasets import Entry

BREAKDOWNS: dict[str, Callable[[Entry], str]] = {
    "Label": lambda entry: entry.label,
    "Labelled by": lambda entry: entry.extra["labelled_by"],
    "Source or device": lambda entry: entry.source,
    "Chest site": lambda entry: entry.site,
    "Age group": lambda entry: entry.age_group,
}


def dataset_version(entries: list[Entry]) -> str:
    """The date, and a digest that changes with any recording, person or annotation."""
    digest = hashlib.sha256()
    for entry in entries:
        digest.update(repr(entry).encode())
    return f"{timezone.localdate():%Y.%m.%d}-{digest.hexdigest()[:8]}"


def datasheet(entries: list[Entry], version: str) -> str:
    terms = {(entry.source, entry.licence, entry.credit) for entry in entries}
    context = {
        "version": version,
        "recordings": len(entries),
        "people": len({entry.person for entry in entries}),
        "segmented": sum(bool(entry.states or entry.sounds) for entry in entries),
        "breakdowns": {
            title: sorted(Counter(_cell(value_of(entry)) for entry in entries).items())
            for title, value_of in BREAKDOWNS.items()
        },
        "terms": [list(map(_cell, row)) for row in sorted(terms)],
    }
    return render_to_string("curation/datasheet.md", context)


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|") or "Not stated"
