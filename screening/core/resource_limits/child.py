"""The capped process. It answers one call after another, until its parent goes."""

import os
import pickle
import resource
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from typing import Any


def serve(memory_bytes: int, preload: str) -> None:
    # Whatever a library prints must not land among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Left to their default, these end the process even while it is stuck in C.
    for timer in (signal.SIGPROF, signal.SIGALRM):
        signal.signal(timer, signal.SIG_DFL)
    # A core dump would hold someone's audio.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # macOS refuses memory limits.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    import_module(preload)
    keep_freed_memory()
    with suppress(EOFError, BrokenPipeError):
        while True:
            answers.write(_answer(*pickle.load(sys.stdin.buffer)))
            answers.flush()


def keep_freed_memory() -> None:
    """glibc returns freed memory to the kernel until it has once freed a larger block.

    Fetching it again would take a tenth of each screening. See "dynamic mmap threshold" in
    mallopt(3).
    """
    bytes(2**23)


def _answer(function: Any, arguments: tuple[Any, ...], cpu_s: float, wall_s: float) -> bytes:
    _set_timers(cpu_s, wall_s)
    try:
        return pickle.dumps((function(*arguments), None))
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error))
    finally:
        _set_timers(0, 0)


def _set_timers(cpu_s: float, wall_s: float) -> None:
    signal.setitimer(signal.ITIMER_PROF, cpu_s)
    signal.setitimer(signal.ITIMER_REAL, wall_s)
