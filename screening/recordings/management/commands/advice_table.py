from typing import Any

from django.core.management.base import BaseCommand

from screening.recordings.results.advice.table import advice_page


class Command(BaseCommand):
    help = "Prints every rule of the advice as Markdown, for a clinician to check."
    requires_system_checks = []

    def handle(self, *arguments: Any, **options: Any) -> None:
        self.stdout.write(advice_page(), ending="")
