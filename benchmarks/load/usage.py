"""The CPU time and memory of trees of processes, from Linux's /proc."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def _stat(pid: int) -> list[str]:
    """The fields of /proc/PID/stat from the third on. The name before them can hold anything."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def children() -> dict[int, list[int]]:
    found = defaultdict(list)
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            found[int(_stat(int(folder.name))[1])].append(int(folder.name))
    return found


def tree(root: int) -> Iterator[int]:
    family, waiting = children(), [root]
    while waiting:
        yield (pid := waiting.pop())
        waiting += family[pid]


def command_of(pid: int) -> str:
    return Path(f"/proc/{pid}/cmdline").read_text().replace("\0", " ")


def cpu_s(root: int) -> float:
    """With that of children that have ended."""
    ticks = 0
    for pid in tree(root):
        with suppress(OSError):
            ticks += sum(map(int, _stat(pid)[11:15]))
    return ticks / os.sysconf("SC_CLK_TCK")


def memory_mb(root: int) -> float:
    """Proportional set size, so that a page shared after a fork counts once."""
    total_kb = 0
    for pid in tree(root):
        with suppress(OSError, IndexError):
            total_kb += int(
                Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]
            )
    return total_kb / 1024
