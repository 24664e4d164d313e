"""`up --demo`: a site of its own, full of simulated cases."""

import argparse
import os

from screening.core.environment import data_dir
from screening.launch.plan import Plan

# A demo must not reach a real site's database, broker, files or mail server.
REAL_SITE_VARIABLES = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "LUBDUB_S3_BUCKET",
    "LUBDUB_SECRET_KEY",
    "LUBDUB_SITE_URL",
    "LUBDUB_REQUIRE_TWO_FACTOR",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--demo",
        action="store_true",
        help="use a separate data folder with simulated cases, and print a link for each role",
    )


def configure(options: argparse.Namespace, plan: Plan) -> None:
    if not options.demo:
        return
    for name in REAL_SITE_VARIABLES:
        os.environ.pop(name, None)
    os.environ |= {"LUBDUB_DATA_DIR": str(data_dir() / "demo"), "LUBDUB_DEMO": "1"}
    plan.when_ready.append(_fill_and_print_links)


def _fill_and_print_links() -> None:
    from screening.programmes.demo import fill as fill_programme
    from screening.review import demo

    demo.fill()
    fill_programme()
    print("This is a demo: every recording is simulated. Each link signs in once.")
    for role, link in demo.sign_in_links().items():
        print(f"{role:>16}: {link}")
    print()
