"""Where higher apps join in, since this app may not import them."""

from collections.abc import Callable

from django.db.models import Q

from screening.accounts.models import User
from screening.recordings.hooks import Hook
from screening.recordings.models import Recording
from screening.review.models import Case

closed_checks: Hook[Callable[[User], Q]] = Hook()
"""A condition on checks: those that this account may not be offered, list, count, open or hear."""

case_changed: Hook[Callable[[Case], None]] = Hook()
"""After a case's state is derived and saved, with its check locked."""

recording_links: Hook[Callable[[Recording], tuple[str, str]]] = Hook()
"""The text and address of a link in the workbench, shown once the model's answer may be seen."""
