from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from screening.launch.plan import LaunchError
from screening.launch.preflight import lock_folder
from screening.operations.backup.restoring import restore_backup
from screening.operations.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Fill a new site from a backup, whichever database and storage it came from."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("path", type=Path, help="a zip made by `backup`")

    def handle(self, *arguments: Any, **options: Any) -> None:
        try:
            with lock_folder(settings.DATA_DIR):
                manifest = restore_backup(options["path"])
        except LaunchError as error:
            raise CommandError(str(error)) from error
        rows = sum(manifest["rows"].values())
        self.stdout.write(f"Restored {rows:,} rows and {manifest['files']:,} files.")
