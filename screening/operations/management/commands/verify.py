from typing import Any

from django.core.files.storage import default_storage
from django.core.management import CommandError, CommandParser

from screening.operations import integrity
from screening.operations.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Check that every original and model is in storage, byte for byte."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--remove-orphans", action="store_true", help="delete audio that no recording owns"
        )

    def handle(self, *arguments: Any, **options: Any) -> None:
        for name in integrity.orphans():
            if options["remove_orphans"]:
                default_storage.delete(name)
            fate = "Removed." if options["remove_orphans"] else "--remove-orphans deletes it."
            self.stdout.write(f"{name} belongs to no recording. {fate}")
        readable = integrity.erased_but_readable()
        for name in readable:
            if options["remove_orphans"]:
                default_storage.delete(name)
            fate = "Removed." if options["remove_orphans"] else "--remove-orphans deletes them."
            self.stdout.write(f"{name} was erased, but the bucket has earlier versions. {fate}")
        count = 0
        for fault in integrity.faults():
            self.stdout.write(fault)
            count += 1
        if count:
            raise CommandError(f"Files missing or changed: {count:,}. Take them from a backup.")
        if readable and not options["remove_orphans"]:
            raise CommandError(f"Erased files that can still be read: {len(readable):,}.")
        self.stdout.write("Every original and model is whole.")
