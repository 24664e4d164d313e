"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with a stage's name, its steps done and its steps in all. It may raise to cancel."""


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers that show none."""
