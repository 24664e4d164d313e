from typing import Any

from django.core.management import CommandError, CommandParser

from screening.launch.serve import ROLES
from screening.operations.commands import OperatorCommand
from screening.operations.liveness import is_alive


class Command(OperatorCommand):
    help = "Exit with 0 if this machine's process of a role is working. For health checks."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("role", choices=ROLES)
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *arguments: Any, **options: Any) -> None:
        if not is_alive(options["role"], port=options["port"]):
            raise CommandError(f"The {options['role']} process does not answer.")
