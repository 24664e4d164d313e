"""What curation's commands share: they need no server, and set up a new data folder themselves."""

import logging
import os
import sys
import time
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from processing.datasets import DatasetError
from screening.core.error_responses import database_fault
from screening.core.refusal import Refusal

PROGRESS_EVERY_S = 2


class CurationCommand(BaseCommand):
    requires_system_checks = []
    shown_s = 0.0

    def work(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *arguments: Any, **options: Any) -> None:
        # With no broker running, every recording would log that it was not taken.
        logging.getLogger("screening.celery").setLevel(logging.ERROR)
        umask = os.umask(0o077)
        try:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
            os.umask(umask)
            self.work(**options)
        except (DatasetError, Refusal) as error:
            raise CommandError(str(error)) from error
        except OperationalError as error:
            raise CommandError(database_fault(error)) from error
        except OSError as error:
            raise CommandError(f"A file cannot be used: {error}") from error
        except KeyboardInterrupt:
            raise CommandError("Stopped. Run it again to carry on.", returncode=130) from None

    def note(self, text: str) -> None:
        """On standard error, so that standard output holds only the result."""
        self.stderr.write(printable(text), style_func=str)

    def progress(self, stage: str, done: int, total: int) -> None:
        if sys.stderr.isatty() and time.monotonic() - self.shown_s > PROGRESS_EVERY_S:
            self.shown_s = time.monotonic()
            self.note(f"{stage}: {done:,} of {total:,}" if total else stage)


def printable(text: str) -> str:
    """File names and cells may hold a terminal's control codes."""
    return "".join(each if each.isprintable() else "?" for each in text)
