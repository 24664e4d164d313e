"""The `lubdub` command, which is also `manage.py`."""

import os
import sys


def main() -> None:
    # Work is spread over processes, so NumPy's own threads would only compete with them.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.argv[1:2] == ["screen"]:
        from screening.launch.screen import main as screen

        sys.exit(screen(sys.argv[2:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "screening.settings")
    if sys.argv[1:2] == ["up"]:
        # Its options decide the settings, so it has to read them before Django starts.
        from screening.launch.up import main as up

        sys.exit(up(sys.argv[2:]))

    _require_readable_settings()
    if sys.argv[1:2] == ["serve"]:
        from screening.launch.serve import main as serve

        serve(sys.argv[2:])

    from django.core.management import execute_from_command_line

    execute_from_command_line(["lubdub", *sys.argv[1:]])


def _require_readable_settings() -> None:
    """Django would put a bad setting's one line at the end of a traceback."""
    from django.conf import settings
    from django.core.exceptions import ImproperlyConfigured

    if not any(argument.startswith("--settings") for argument in sys.argv):
        try:
            settings.INSTALLED_APPS  # noqa: B018
        except ImproperlyConfigured as error:
            sys.exit(str(error))
