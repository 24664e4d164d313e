"""`screen --source`: the model with which the site in the data folder serves a source."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

import django
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError

from processing.results import Screening
from processing.vocabulary import AgeGroup
from screening.core.environment import data_dir
from screening.core.refusal import Refusal
from screening.core.resource_limits.audio import hear


def engine_for(name: str, age_group: str | None) -> tuple[Callable[[Path], Screening], str | None]:
    """What a worker would run, and for which age. Raises `Refusal` if there is no such source."""
    try:
        _open_site()
        return _engine(name, age_group)
    except (DatabaseError, ImproperlyConfigured, OSError) as error:
        raise Refusal("no_site", f"The site cannot be read: {error}") from error


def _open_site() -> None:
    if apps.ready:
        return
    # Starting Django would make the folder, and a mistyped path should leave nothing behind.
    if not os.environ.get("DATABASE_URL") and not data_dir().is_dir():
        raise Refusal("no_site", f"There is no site in {data_dir()}. Check LUBDUB_DATA_DIR.")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "screening.settings")
    django.setup()
    umask = os.umask(0o077)
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    os.umask(umask)


def _engine(name: str, age_group: str | None) -> tuple[Callable[[Path], Screening], str | None]:
    from screening.curation.retraining.upgrade import outdated_live_versions
    from screening.recordings.analysis.decoded_audio import DECODED_RATE_HZ
    from screening.recordings.analysis.model_versions import live_model
    from screening.recordings.sources.naming import find_source

    source = find_source(name)
    version, model = live_model(source)
    if outdated_live_versions().filter(source=source).exists():
        note = f"The model of {source} is from an earlier release, so {version} answers."
        print(f"{note} Run `lubdub retrain` to replace it.", file=sys.stderr)
    if age_group is None and source.public_ages == "adults":
        age_group = AgeGroup.ADULT

    def engine(path: Path) -> Screening:
        return hear(
            path,
            copy_rate_hz=DECODED_RATE_HZ,
            age_group=age_group,
            model_key=version.sha256,
            model=model,
        ).screening

    return engine, age_group
