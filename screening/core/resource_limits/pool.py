"""Calling a function in a capped child. Children are kept, since one takes 0.2 s to start."""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

logger = logging.getLogger(__name__)
Result = TypeVar("Result")
START = (
    "import pickle, sys; sys.path[:], *options = pickle.load(sys.stdin.buffer);"
    "from screening.core.resource_limits.child import serve; serve(*options)"
)
# The child is given none of the site's passwords.
INHERITED = ("PYTHON", "LANG", "LC_", "LD_", "DYLD_", "PATH", "HOME", "TMPDIR")
# Sent by an operator, by the system when the whole machine is short of memory, or by our own clock.
OUTSIDE_SIGNALS = (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM)
# Further calls wait their turn. Starting more would cost most just when the machine is busiest.
MAX_CHILDREN = 3


class Overrun(Exception):
    """The call crashed, or used more CPU time or memory than its cap. It would do so again."""


class Interrupted(Exception):
    """The child was killed from outside, or starved of CPU. Another try may succeed."""


@dataclass(frozen=True)
class Cap:
    cpu_s: float
    wall_s: float
    memory_bytes: int


class CappedPool:
    def __init__(self, cap: Cap, *, preload: str) -> None:
        self.cap = cap
        self.preload = preload
        self.idle: list[subprocess.Popen[bytes]] = []
        self.turns = threading.Semaphore(MAX_CHILDREN)
        os.register_at_fork(after_in_child=self.idle.clear)

    def warm(self) -> None:
        """Start a child ahead of the first call, without waiting for it."""
        self.idle.append(self._take())

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Gives what `function` returns, and raises what it raises. Safe in threads."""
        with self.turns:
            return self._call(function, arguments)

    def _call(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        child = self._take()
        try:
            _send(child, (function, arguments, self.cap.cpu_s, self.cap.wall_s))
            result, error = pickle.load(child.stdout)  # type: ignore[arg-type]
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise _cause_of_death(child) from None
        except BaseException:
            _end(child)
            raise
        if isinstance(error, MemoryError):
            _end(child)
            raise Overrun("It ran out of memory.")
        self.idle.append(child)
        if error is not None:
            raise error
        return result

    def close(self) -> None:
        while self.idle:
            _end(self.idle.pop())

    def _take(self) -> subprocess.Popen[bytes]:
        with suppress(IndexError):
            while (child := self.idle.pop()).poll() is not None:
                _end(child)
            return child
        environment = {
            name: text for name, text in os.environ.items() if name.startswith(INHERITED)
        }
        child = subprocess.Popen(
            [sys.executable, "-P", "-c", START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        )
        _send(child, (sys.path, self.cap.memory_bytes, self.preload))
        return child


def _send(child: subprocess.Popen[bytes], message: Any) -> None:
    assert child.stdin is not None
    pickle.dump(message, child.stdin)
    child.stdin.flush()


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.communicate()


def _cause_of_death(child: subprocess.Popen[bytes]) -> Exception:
    with suppress(subprocess.TimeoutExpired):
        child.wait(1)
    _end(child)
    cause = f"A capped process ended with status {child.returncode}."
    logger.warning(cause)
    is_crash = child.returncode < 0 and -child.returncode not in OUTSIDE_SIGNALS
    return Overrun(cause) if is_crash else Interrupted(cause)
