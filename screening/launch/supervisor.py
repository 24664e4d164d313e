"""Running services as child processes that cannot outlive `up`."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass

from screening.launch.plan import LaunchError

# Each service leads a process group, in which a shell waits on a pipe from `up`. However `up` dies,
# `kill -9` included, the pipe closes and the shell kills the group, so no orphan keeps the port.
LIFELINE = 'exec 3<&0 </dev/null; (read -r _ <&3; kill -s KILL 0) & exec "$@" 3<&-'
# A service that stops by itself this soon after starting is not started again any sooner.
SETTLED_AFTER_S = 10
# Enough to finish an analysis. Longer tasks are cut off, and resume at the next start.
STOP_WITHIN_S = 5


@dataclass(frozen=True)
class Service:
    name: str
    command: list[str]

    def yielding(self, niceness: int) -> "Service":
        """With a lower priority, which matters only while every core is busy."""
        return Service(self.name, ["nice", "-n", str(niceness), *self.command])


@dataclass
class Running:
    service: Service
    process: subprocess.Popen[bytes]
    started_at: float

    def kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.communicate()


class Supervisor:
    def __init__(self) -> None:
        self.running: dict[str, Running] = {}

    def start(self, service: Service) -> None:
        process = subprocess.Popen(
            ["/bin/sh", "-c", LIFELINE, "sh", *service.command],
            stdin=subprocess.PIPE,
            # Not a session: Linux may share the CPU equally among those, whatever `nice` says.
            process_group=0,
        )
        self.running[service.name] = Running(service, process, time.monotonic())

    def revive(self, *, keep_trying: bool = False) -> None:
        """Start again whatever has stopped.

        Once the site serves, `keep_trying`: a scheduler on a full disk must not take it all down.
        """
        for name, running in list(self.running.items()):
            status = running.process.poll()
            if status is None:
                continue
            failed_to_start = status > 0 and time.monotonic() - running.started_at < SETTLED_AFTER_S
            if failed_to_start and keep_trying:
                continue
            self.running.pop(name).kill_group()
            if failed_to_start:
                raise LaunchError(f"The {name} could not start. Its own message is above.")
            with suppress(OSError):
                print(f"The {name} stopped. Starting it again.", file=sys.stderr)
            self.start(running.service)

    def stop(self, *, last: str) -> None:
        """Stop everything, and the service named `last` only once the others no longer need it."""
        self._stop([name for name in self.running if name != last])
        self._stop(list(self.running))

    def _stop(self, names: list[str]) -> None:
        stopping = [self.running.pop(name) for name in names]
        for running in stopping:
            running.process.terminate()
        deadline = time.monotonic() + STOP_WITHIN_S
        for running in stopping:
            with suppress(subprocess.TimeoutExpired):
                running.process.wait(max(0, deadline - time.monotonic()))
            running.kill_group()
