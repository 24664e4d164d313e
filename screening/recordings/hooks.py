"""Where higher apps join in, since this app may not import them. They do so in `wiring.py`."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from django.http import HttpRequest
from django.utils.safestring import SafeString

from screening.accounts.models import User
from screening.recordings.models import Analysis, Check, Recording

Handler = TypeVar("Handler")


class Hook(Generic[Handler]):
    """Handlers, in the order of the apps. `add` is a decorator."""

    def __init__(self) -> None:
        self.handlers: list[Handler] = []

    def add(self, handler: Handler) -> Handler:
        self.handlers.append(handler)
        return handler

    def __iter__(self) -> Iterator[Handler]:
        return iter(self.handlers)


after_analysis: Hook[Callable[[Analysis], None]] = Hook()
"""Inside the transaction that saves it, with the check locked and its outcome brought up to date.
Runs for imports, simulations and re-analyses too. Keep handlers to a few queries."""

may_read: Hook[Callable[[User, Recording], bool]] = Hook()
"""Whether a role lets this account see and hear a recording that is not its own."""

result_panels: Hook[Callable[[HttpRequest, Check], SafeString | None]] = Hook()
"""HTML for the person's result page, such as the state of review and the clinician's answer."""

check_details: Hook[Callable[[Check], dict[str, Any]]] = Hook()
"""What else the person may know of their check, as JSON values: for reports and data downloads."""

before_erasure: Hook[Callable[[Recording], None]] = Hook()
"""Inside the transaction that erases it. Rows that cascade need no handler; files and copies do."""


def panels_for(request: HttpRequest, heart_check: Check) -> list[SafeString]:
    return [html for panel in result_panels if (html := panel(request, heart_check))]


def details_of(heart_check: Check) -> dict[str, Any]:
    return {key: value for handler in check_details for key, value in handler(heart_check).items()}
