"""Where curation joins in, since this app may not import it."""

from collections.abc import Callable

from screening.recordings.hooks import Hook
from screening.recordings.models import Recording

recording_links: Hook[Callable[[Recording], tuple[str, str]]] = Hook()
"""The text and address of a link in the workbench, shown once the model's answer may be seen."""
