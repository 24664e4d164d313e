import json
from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandError

from screening.curation.choices import MAX_SEED, JobStatus, Kind
from screening.curation.jobs import lifecycle, runner
from screening.curation.management.base import CurationCommand, printable
from screening.curation.models import Job


class Command(CurationCommand):
    help = "Train candidates for each source and for the shared model, and promote the better."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the result as JSON")
        parser.add_argument("--force", action="store_true", help="even if nothing has changed")
        parser.add_argument("--seed", type=int, help="default: taken from the data")

    def work(self, **options: Any) -> None:
        if not 0 <= (options["seed"] or 0) <= MAX_SEED:
            raise CommandError(f"The seed must be from 0 to {MAX_SEED}.")
        # A run that is only waiting, or whose process died, gives way to this one.
        lifecycle.release_abandoned()
        Job.objects.filter(kind=Kind.RETRAIN, status=JobStatus.QUEUED).update(
            status=JobStatus.CANCELLED
        )
        chosen = {name: options[name] for name in ("force", "seed")}
        job = lifecycle.add_job(kind=Kind.RETRAIN, actor=None, options=chosen)
        runner.run(job.pk)
        job.refresh_from_db()
        if job.status != JobStatus.DONE:
            raise CommandError(job.error or "The run was cancelled.")
        if options["json"]:
            self.stdout.write(json.dumps(job.result))
        else:
            self.stdout.write("\n".join(map(printable, _lines(job.result))))


def _lines(result: dict[str, Any]) -> Iterator[str]:
    for name in result["retired"]:
        yield f"Retired {name}: a recording that it learnt from was withdrawn."
    for part in (result["shared"], *result["sources"]):
        decision = part["decision"].replace("_", " ")
        yield f"{part.get('source', 'Shared model')}: {decision}. {part['live']} serves."
        yield f"  {part['reason']}"
