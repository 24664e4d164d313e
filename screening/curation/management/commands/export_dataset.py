from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from screening.curation.management.base import CurationCommand
from screening.curation.transfer.exporting import export_dataset


class Command(CurationCommand):
    help = "Write the labelled recordings that have consent to publication as a data set."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", type=Path, help="a new or empty folder")

    def work(self, **options: Any) -> None:
        export = export_dataset(folder=options["path"], actor=None, progress=self.progress)
        for skip in export.skipped:
            self.note(f"Skipped recording {skip.file}: {skip.reason}")
        count = len(export.recording_ids)
        self.stdout.write(f"Exported {count:,} to {options['path']}, as version {export.version}.")
        if not count:
            self.note("No labelled recording has consent to publication.")
