from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.http import HttpRequest

from screening.accounts.roles import role_required
from screening.core.refusal import Refusal
from screening.curation.roles import CURATORS

PAGE_METHODS = ["GET", "HEAD", "POST"]
for_curators = role_required(*CURATORS)


@contextmanager
def showing_refusals(request: HttpRequest) -> Iterator[None]:
    """A refusal becomes a notice on the next page."""
    try:
        yield
    except Refusal as refusal:
        messages.warning(request, str(refusal))
