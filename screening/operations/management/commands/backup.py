import os
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from screening.operations.backup.writing import write_backup
from screening.operations.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Write the database, audio and models to one zip. The site may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, help="the zip to make")
        parser.add_argument(
            "--no-files", action="store_true", help="leave out audio and models, as for a bucket"
        )

    def handle(self, *arguments: Any, **options: Any) -> None:
        path = options["path"]
        if not path.parent.is_dir():
            raise CommandError(f"There is no folder {path.parent}.")
        if not os.access(path.parent, os.W_OK):
            raise CommandError(f"The folder {path.parent} is read-only. Put the backup elsewhere.")
        manifest = write_backup(path, with_files=not options["no_files"])
        rows = sum(manifest["rows"].values())
        self.stdout.write(f"Wrote {rows:,} rows and {manifest['files']:,} files to {path}.")
