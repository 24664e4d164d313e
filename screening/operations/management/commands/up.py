"""Lists `up` in the help. `screening.cli` runs it, before Django has read its settings."""

from typing import Any

from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Migrate, then run the web server, the workers, the scheduler and the broker."

    def handle(self, *arguments: Any, **options: Any) -> None:
        raise CommandError("Run this from a shell, as `lubdub up`.")
