"""`serve ROLE`: one of the processes that `up` runs, for a deployment that starts each itself."""

import argparse
import os
from collections.abc import Sequence
from typing import NoReturn

from django.conf import settings

from screening.core.environment import put_checkout_on_path
from screening.launch import services
from screening.launch.plan import Plan

ROLES = ("web", "worker", "training", "scheduler")
# Enough for an upload in progress to finish, within the 30 s that the compose file allows.
WEB_GRACE_S = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("role", choices=ROLES)
    parser.add_argument("--host", default="127.0.0.1", help="where the web server listens")
    parser.add_argument("--port", type=int, default=8000)


def main(arguments: Sequence[str]) -> NoReturn:
    parser = argparse.ArgumentParser("lubdub serve", description="Run one process of the site.")
    add_arguments(parser)
    options = parser.parse_args(arguments)
    if settings.BROKER_SOCKET:
        parser.error("set REDIS_URL: only `up` runs the embedded broker")
    os.umask(0o077)
    put_checkout_on_path()
    grace = ["--graceful-timeout", str(WEB_GRACE_S)]
    service = {
        "web": services.web(Plan(options.port, options.host, web_arguments=grace)),
        "worker": services.screening_worker(),
        "training": services.background_worker(),
        "scheduler": services.scheduler(),
    }[options.role]
    os.execvp(service.command[0], service.command)
