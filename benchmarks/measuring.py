"""CPU time and peak memory, measured one way for every benchmark."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from threadpoolctl import threadpool_limits

# The kernel's own peak for the new program: `ru_maxrss` would include its parent's.
PEAK_MEMORY = """import sys; from {module} import {name}; {name}(sys.argv[1])
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])"""


def cpu_ms(job: Callable[[], object], runs: int) -> float:
    """The median, warm and on one core."""
    job()
    times = []
    with threadpool_limits(1):
        for _ in range(runs):
            started = time.process_time()
            job()
            times.append(time.process_time() - started)
    return 1000 * statistics.median(times)


def peak_mb(job: Callable[[Path], object], path: Path) -> float:
    """Of a new process that imports the job and runs it on one file. Needs Linux."""
    program = PEAK_MEMORY.format(module=job.__module__, name=job.__name__)
    return int(subprocess.check_output([sys.executable, "-c", program, path])) / 1024
