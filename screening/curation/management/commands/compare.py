"""`compare`: cross-validate a method on a data set. It needs no database."""

from argparse import ArgumentParser, Namespace
from typing import Any, TextIO, cast

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from processing.comparison import ComparisonError
from processing.comparison.options import add_arguments


class Command(BaseCommand):
    help = "Cross-validate a published method, or Lubdub's own, on a data set."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        from processing.comparison.command import run_command

        # Django would end every write with a new line, and paint progress as an error.
        self.stderr.ending, self.stderr.style_func = "", None
        out, err = cast(TextIO, self.stdout), cast(TextIO, self.stderr)
        try:
            run_command(Namespace(**options), settings.DATA_DIR / "cache" / "features", out, err)
        except ComparisonError as error:
            self.stderr.ending = "\n"
            raise CommandError(str(error)) from error
