"""python -m benchmarks.curation {gain,flips,scale,import} [../shared/corpus]"""

import argparse
import os
import time
from importlib import import_module
from pathlib import Path

import django

from benchmarks.load.sites import private_site
from benchmarks.load.usage import cpu_s
from tests.support.live_site import SITE_VARIABLES

RUNS = {"gain": "gain", "flips": "flips", "scale": "scale", "import": "importing"}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.curation")
    parser.add_argument("run", choices=RUNS)
    parser.add_argument("corpus", type=Path, nargs="?", default=Path("../shared/corpus"))
    parser.add_argument("--source", default="pascal-b", help="the device that is new to the model")
    parser.add_argument("--batches", type=int, default=3)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--rows", type=int, default=50_000)
    parser.add_argument("--plot", type=Path, default=Path("docs/images/retraining-gain.png"))
    options = parser.parse_args()
    with private_site("embedded") as (site, _servers):
        if options.run in ("gain", "flips"):
            site.environment["LUBDUB_STARTER_SOURCES_LEFT_OUT"] = options.source
        site.start()
        # This process plays the people, clinicians and curator. The site's workers do the rest.
        for name in [name for name in os.environ if name.startswith(SITE_VARIABLES)]:
            del os.environ[name]
        os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="screening.settings")
        django.setup()
        started_s = time.monotonic()
        import_module(f"benchmarks.curation.{RUNS[options.run]}").run(site, options)
        print(
            f"The run took {time.monotonic() - started_s:.0f} s and {cpu_s(os.getpid()):.0f} s of "
            f"CPU. The machine's load was {os.getloadavg()[1]:.1f} on {os.cpu_count()} cores."
        )


if __name__ == "__main__":
    main()
