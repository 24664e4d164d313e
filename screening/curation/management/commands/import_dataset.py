import json
import uuid
from argparse import ArgumentParser
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from processing.datasets import Dataset, read_dataset
from screening.accounts import audit
from screening.celery import BROKER_ERRORS, app
from screening.curation.management.base import CurationCommand, printable
from screening.curation.retraining import backlog
from screening.curation.transfer import importing, zip_import
from screening.recordings.choices import Origin
from screening.recordings.models import Recording


class Command(CurationCommand):
    help = "Import a data set: a folder in any known layout, a table, or a zip."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path)
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--preview", action="store_true", help="only say what would happen")
        parser.add_argument("--private", action="store_true", help="train on it, never export it")

    def work(self, **options: Any) -> None:
        with self.opened(options["path"]) as dataset:
            if options["preview"]:
                result = importing.preview(dataset=dataset, progress=self.progress)
            else:
                result = self.store(dataset, may_publish=not options["private"])
        for warning in result.pop("warnings"):
            self.note(f"Warning: {warning['file']}: {warning['reason']}")
        if options["json"]:
            self.stdout.write(json.dumps(result))
        else:
            self.describe(result, "Would import" if options["preview"] else "Imported")

    def opened(self, path: Path) -> AbstractContextManager[Dataset]:
        if path.is_file() and path.suffix.lower() == ".zip":
            name = zip_import.collection_name(path.stem)
            return zip_import.unpacked(path, name, uuid.uuid4().hex, self.progress)
        return nullcontext(read_dataset(path))

    def store(self, dataset: Dataset, may_publish: bool) -> dict[str, Any]:
        report = importing.import_dataset(
            dataset=dataset, may_publish=may_publish, progress=self.progress
        )
        audit.record(action="dataset.import", actor=None, recordings=report.imported)
        if not broker_answers():
            imports = Recording.objects.filter(origin=Origin.IMPORT)
            backlog.analyse_queued(imports, self.progress, use_all_cores=True)
        return report.as_dict()

    def describe(self, result: dict[str, Any], verb: str) -> None:
        lines = [f"Skipped {skip['file']}: {skip['reason']}" for skip in result["skipped"]]
        if "layout" in result:
            lines.append(f"Layout: {result['layout']}. People: {result['people']:,}.")
            for name in ("labels", "sources", "licences"):
                counts = "; ".join(f"{key} ({count:,})" for key, count in result[name].items())
                lines.append(f"{name.capitalize()}: {counts or 'none'}")
        lines.append(
            f"{verb} {result['imported']:,}. Duplicates: {result['duplicates']:,}. "
            f"Skipped: {len(result['skipped']):,}."
        )
        self.stdout.write("\n".join(map(printable, lines)))


def broker_answers() -> bool:
    """If it does, the site's workers analyse what was imported."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True
