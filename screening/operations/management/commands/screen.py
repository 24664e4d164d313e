"""Lists `screen` in the help. From a shell, `screening.cli` runs it without starting Django."""

from typing import Any

from django.core.management import CommandError, CommandParser

from screening.launch import screen
from screening.operations.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Screen heart recordings with no server and no set-up."

    def add_arguments(self, parser: CommandParser) -> None:
        screen.add_arguments(parser)

    def handle(self, *arguments: Any, **options: Any) -> None:
        if screen.run(
            options["paths"],
            as_json=options["json"],
            age_group=options["age_group"],
            checks=options["checks"],
            source=options["source"],
        ):
            raise CommandError("Some files could not be read.")
