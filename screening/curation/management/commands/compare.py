"""`compare`: cross-validate a method on a data set. It needs no database."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any, TextIO, cast

from django.conf import settings
from django.contrib.staticfiles import finders
from django.core.management.base import BaseCommand, CommandError
from django.template.loader import render_to_string

from processing.comparison import Comparison, ComparisonError
from processing.comparison.options import add_arguments

STYLESHEETS = ("tokens", "base", "controls", "components", "curation")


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
        cache_dir = settings.DATA_DIR / "cache" / "features"
        try:
            run_command(Namespace(**options), cache_dir, out, err, html_report)
        except ComparisonError as error:
            self.stderr.ending = "\n"
            raise CommandError(str(error)) from error


def html_report(runs: list[Comparison], pictures: list[str]) -> str:
    """What the Methods page shows, as a file that needs only the plots and the CSV beside it."""
    sheets = (Path(str(finders.find(f"css/{name}.css"))) for name in STYLESHEETS)
    context = {
        "result": {"comparisons": [run.as_dict() for run in runs], "pictures": pictures},
        "styles": "".join(sheet.read_text(encoding="utf-8") for sheet in sheets),
    }
    return render_to_string("curation/comparison_report.html", context)
