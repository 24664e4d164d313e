import json
import uuid
from argparse import ArgumentParser
from collections import Counter
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from processing.datasets import Dataset, DatasetError, Skip, read_dataset
from processing.datasets.dataset import NoLabelsError, group_by_kind
from processing.datasets.tables.mapping import TableMapping, read_mapping
from screening.accounts import audit
from screening.celery import BROKER_ERRORS, app
from screening.curation.management.base import CurationCommand, printable
from screening.curation.retraining import backlog
from screening.curation.transfer import importing, mappings, zip_import
from screening.recordings.choices import Origin, SourceKind
from screening.recordings.models import Recording
from screening.recordings.sources.managing import change_source
from screening.recordings.sources.naming import named_source
from screening.review.choices import ABNORMAL

# Of kinds of fault, their examples, and corrections. `--verbosity 2` shows all.
MOST_SHOWN = 10
NO_LABELS_ADVICE = "Give --mapping for such a table, or --review-unlabelled for audio with none."


class Command(CurationCommand):
    help = "Import a data set: a folder in any known layout, a table, or a zip."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("path", type=Path)
        add("--json", action="store_true", help="print the result as JSON")
        add("--preview", action="store_true", help="only say what would happen")
        add("--private", action="store_true", help="train on it, never export it")
        add(
            "--update", action="store_true", help="correct the labels and people of earlier imports"
        )
        add("--mapping", help="a mapping's file, or the name of a collection mapped on the site")
        add("--review-unlabelled", action="store_true", help="send audio with no label to review")
        add("--learn-abnormal", action="store_true", help="let its sources learn from `abnormal`")

    def work(self, **options: Any) -> None:
        self.most_shown = None if options["verbosity"] > 1 else MOST_SHOWN
        try:
            with self.opened(options["path"], options) as dataset:
                if options["preview"]:
                    result = importing.preview(dataset=dataset, progress=self.progress)
                else:
                    result = self.store(dataset, options)
        except NoLabelsError as error:
            raise DatasetError(f"{printable(str(error))} {NO_LABELS_ADVICE}") from error
        for line in self.faults("Warning:", result.pop("warnings")):
            self.note(line)
        if options["json"]:
            self.stdout.write(json.dumps(result))
        else:
            self.describe(result, options["preview"])
        if result.get("corrections") and (options["preview"] or not options["update"]):
            self.note("Run it with --update to make these corrections.")

    def opened(self, path: Path, options: dict[str, Any]) -> AbstractContextManager[Dataset]:
        is_zip = path.is_file() and path.suffix.lower() == ".zip"
        folder = path.resolve().parent if path.is_file() else path.resolve()
        name = zip_import.collection_name(path.stem if is_zip else folder.name)
        mapping, unlabelled = self.mapping(options["mapping"], name), options["review_unlabelled"]
        if is_zip:
            return zip_import.unpacked(
                path, name, uuid.uuid4().hex, self.progress, mapping=mapping, unlabelled=unlabelled
            )
        return nullcontext(read_dataset(path, mapping=mapping, unlabelled=unlabelled))

    def mapping(self, given: str | None, collection: str) -> TableMapping | None:
        if given is None:
            if saved := mappings.saved_mapping(collection):
                self.note(f'Using the mapping that was saved for "{collection}".')
            return saved
        if Path(given).is_file():
            return read_mapping(Path(given))
        if saved := mappings.saved_mapping(zip_import.collection_name(given), imported=False):
            return saved
        raise DatasetError(f"{given} is neither a file nor a collection with a saved mapping.")

    def store(self, dataset: Dataset, options: dict[str, Any]) -> dict[str, Any]:
        report = importing.import_dataset(
            dataset=dataset,
            may_publish=not options["private"],
            progress=self.progress,
            update=options["update"],
        )
        audit.record(
            action="dataset.import", actor=None, recordings=report.imported, updated=report.updated
        )
        if options["learn_abnormal"]:
            for name in {entry.source for entry in dataset.entries if entry.label == ABNORMAL}:
                source = named_source(name, SourceKind.IMPORT)
                change_source(source=source, actor=None, learns_abnormal=True)
        if not broker_answers():
            imports = Recording.objects.filter(origin=Origin.IMPORT)
            backlog.analyse_queued(imports, self.progress, use_all_cores=True)
        return report.as_dict()

    def faults(self, heading: str, found: list[dict[str, str]]) -> list[str]:
        skips = [Skip(**each) for each in found]
        if self.most_shown is None:
            return [f"{heading} {skip.file}: {skip.reason}" for skip in skips]
        kinds, lines = group_by_kind(skips), []
        for kind in kinds[:MOST_SHOWN]:
            more = f" and {len(kind.files) - 1:,} more" if len(kind.files) > 1 else ""
            others = ", ".join(kind.other_values[:MOST_SHOWN])
            lines.append(f"{heading} {kind.files[0]}{more}: {kind.reason}")
            lines[-1] += f" The others have {others}." if others else ""
        return lines + self.left_off(len(kinds), "kinds")

    def left_off(self, count: int, what: str) -> list[str]:
        more = count - (self.most_shown or count)
        return [f"And {more:,} more {what}. --verbosity 2 lists them all."] if more > 0 else []

    def describe(self, result: dict[str, Any], is_preview: bool) -> None:
        lines = self.faults("Skipped", result["skipped"])
        if is_preview:
            lines += map(columns_line, result["tables"])
            lines.append(f"Layout: {result['layout']}. People: {result['people']:,}.")
            lines += [counts_line(name, result[name]) for name in ("labels", "sources", "licences")]
        if corrections := result.get("corrections"):
            form = '{file}: {field} from "{before}" to "{after}"'
            lines += map(form.format_map, corrections[: self.most_shown])
            lines += self.left_off(len(corrections), "corrections")
            lines.append(counts_line("corrections", Counter(each["field"] for each in corrections)))
        lines.append(
            f"{'Would import' if is_preview else 'Imported'} {result['imported']:,}. "
            f"Duplicates: {result['duplicates']:,}. Skipped: {len(result['skipped']):,}."
        )
        if result.get("updated"):
            lines[-1] += f" {'Could update' if is_preview else 'Updated'} {result['updated']:,}."
        self.stdout.write("\n".join(map(printable, lines)))


def columns_line(table: dict[str, Any]) -> str:
    columns = (f"{each['heading']} = {each['meaning'] or 'a note'}" for each in table["columns"])
    return f"Columns of {table['name']}: {'; '.join(columns)}"


def counts_line(name: str, counts: dict[str, int]) -> str:
    listed = "; ".join(f"{key} ({count:,})" for key, count in counts.items())
    return f"{name.capitalize()}: {listed or 'none'}"


def broker_answers() -> bool:
    """If it does, the site's workers analyse what was imported."""
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except BROKER_ERRORS:
        return False
    return True
