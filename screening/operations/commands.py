from typing import Any

from django.core.exceptions import SuspiciousFileOperation
from django.core.management import BaseCommand, CommandError
from django.db import OperationalError

from screening.core.error_responses import database_fault, outage
from screening.core.refusal import Refusal


class OperatorCommand(BaseCommand):
    """A refusal, a bad path or a service that is down ends it with one line, not a traceback."""

    requires_system_checks = []

    def execute(self, *arguments: Any, **options: Any) -> str | None:
        try:
            return super().execute(*arguments, **options)
        except OperationalError as error:
            raise CommandError(database_fault(error)) from error
        except Exception as error:
            if isinstance(error, Refusal | OSError | SuspiciousFileOperation) or outage(error):
                raise CommandError(str(error)) from error
            raise
