"""Lists `serve` in the help. `screening.cli` runs it, without starting Django twice."""

from typing import Any

from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Run one process of a deployment: web, worker, training or scheduler."

    def handle(self, *arguments: Any, **options: Any) -> None:
        raise CommandError("Run this from a shell, as `lubdub serve ROLE`.")
