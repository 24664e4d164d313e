"""python -m benchmarks.curation {clinic,trials,loop} BMD-HS, or scale, or import CORPUS"""

import argparse
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import django

from benchmarks.load.sites import private_site
from benchmarks.load.usage import cpu_s
from tests.support.live_site import SITE_VARIABLES, LiveSite

RUNS = {name: name for name in ("clinic", "trials", "loop", "scale")} | {"import": "importing"}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.curation")
    parser.add_argument("run", choices=RUNS)
    parser.add_argument("corpus", type=Path, nargs="?", metavar="DATA_SET")
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--rows", type=int, default=50_000)
    options = parser.parse_args()
    if options.corpus is None and options.run != "scale":
        parser.error(f"{options.run} needs the folder of a data set")
    started_s = time.monotonic()
    with own_site() as site:
        import_module(f"benchmarks.curation.{RUNS[options.run]}").run(site, options)
        print(
            f"The run took {time.monotonic() - started_s:.0f} s and {cpu_s(os.getpid()):.0f} s of "
            f"CPU. The machine's load was {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores."
        )


@contextmanager
def own_site() -> Iterator[LiveSite]:
    """In a temporary folder. This process plays its people, clinicians and curator."""
    with private_site("embedded") as (site, _servers):
        for name in [name for name in os.environ if name.startswith(SITE_VARIABLES)]:
            del os.environ[name]
        os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="screening.settings")
        django.setup()
        yield site


if __name__ == "__main__":
    main()
