"""Making sure that the data folder and the port are free, before anything starts."""

import errno
import fcntl
import socket
import time
from pathlib import Path
from typing import IO

from screening.core.environment import read_only_cause
from screening.launch.plan import LaunchError, Plan

# What is left of a killed `up` takes a moment to go.
PATIENCE_S = 1.5


def lock_folder(folder: Path) -> IO[str]:
    """Held until the returned file closes, which the system does however the process ends."""
    if cause := read_only_cause(folder):
        raise LaunchError(cause)
    lock = (folder / "up.lock").open("w")
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return lock
        except BlockingIOError:
            if time.monotonic() > deadline:
                lock.close()
                raise LaunchError(
                    f"Lubdub is already running on the data in {folder}. "
                    "Stop it first, or set LUBDUB_DATA_DIR to another folder."
                ) from None
        time.sleep(0.1)


def check_port(plan: Plan) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            socket.create_server((plan.host, plan.port)).close()
            return
        except OSError as error:
            is_taken = error.errno == errno.EADDRINUSE
            if not is_taken or time.monotonic() > deadline:
                cause = "is already in use" if is_taken else f"cannot be used: {error.strerror}"
                raise LaunchError(
                    f"Port {plan.port} {cause}. "
                    "Choose another with `up --port 8080` or `make run PORT=8080`."
                ) from None
        time.sleep(0.1)
