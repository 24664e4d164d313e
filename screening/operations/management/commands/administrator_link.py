from typing import Any

from django.core.management import CommandError

from screening.accounts.links import first_administrator_link
from screening.operations.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Print a one-time link that creates the first administrator, as `up` does."

    def handle(self, *arguments: Any, **options: Any) -> None:
        link = first_administrator_link()
        if link is None:
            raise CommandError("This site has an administrator, who can invite others.")
        self.stdout.write(link)
