"""`up`: migrate, start every service, and keep them running until Ctrl-C."""

import argparse
import os
import signal
import socket
import sys
import time
from collections.abc import Callable, Sequence
from datetime import timedelta
from importlib import import_module

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection

from screening.core.environment import put_checkout_on_path
from screening.launch import services
from screening.launch.plan import LaunchError, Plan
from screening.launch.preflight import check_port, lock_folder
from screening.launch.supervisor import Supervisor

# Modules that add an option. Each has `add_arguments(parser)` and `configure(options, plan)`,
# which runs before Django reads its settings and so may also change `os.environ`.
EXTENSIONS: list[str] = ["screening.launch.demo", "screening.launch.lan"]
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
START_WITHIN_S = 120


def main(arguments: Sequence[str]) -> int:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.default_int_handler)
    # Everything that the site writes is private to its user.
    os.umask(0o077)
    supervisor = Supervisor()
    try:
        plan = make_plan(arguments)
        check_port(plan)
        with lock_folder(settings.DATA_DIR):
            try:
                run(plan, supervisor)
            finally:
                for number in STOP_SIGNALS:
                    signal.signal(number, signal.SIG_IGN)
                supervisor.stop(last="broker")
    except KeyboardInterrupt:
        print("\nLubdub has stopped.", flush=True)
    except (LaunchError, ImproperlyConfigured, CommandError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


def make_plan(arguments: Sequence[str]) -> Plan:
    parser = argparse.ArgumentParser("lubdub up", description="Run the whole site.")
    parser.add_argument("--port", type=int, default=8000)
    extensions = [import_module(name) for name in EXTENSIONS]
    for extension in extensions:
        extension.add_arguments(parser)
    options = parser.parse_args(arguments)
    if not 0 < options.port < 2**16:
        parser.error("the port must be from 1 to 65535")
    plan = Plan(port=options.port)
    for extension in extensions:
        extension.configure(options, plan)
    os.environ.setdefault("LUBDUB_SITE_URL", plan.url)
    put_checkout_on_path()
    return plan


def run(plan: Plan, supervisor: Supervisor) -> None:
    """The worker loads its engine while the database migrates. It gets no work before the web
    server and the scheduler start, except what a previous run left in the broker."""
    if settings.BROKER_SOCKET:
        supervisor.start(services.broker(settings.BROKER_SOCKET))
    supervisor.start(services.screening_worker())
    django.setup()
    prepare_database()
    # Everyone who waits asks for their result again and again. At equal priority, answering them
    # would keep a worker that has fallen behind from ever catching up.
    supervisor.start(services.web(plan).yielding(7))
    wait_until_ready(plan, supervisor)
    supervisor.start(services.scheduler())
    supervisor.start(services.background_worker())
    announce(plan)
    connection.close()
    while True:
        time.sleep(0.5)
        supervisor.revive(keep_trying=True)


def prepare_database() -> None:
    from screening.core.error_responses import database_fault
    from screening.recordings.analysis.sweeper import release_abandoned

    try:
        call_command("migrate", interactive=False, verbosity=0, skip_checks=False)
    except OperationalError as error:
        raise LaunchError(database_fault(error)) from error
    if settings.BROKER_SOCKET:
        # No other machine shares this broker, so whatever is running died with the last `up`.
        release_abandoned(after=timedelta(0))


def wait_until_ready(plan: Plan, supervisor: Supervisor) -> None:
    from screening.core.resource_limits.audio import probes
    from screening.operations.health import cache_answers, decoder_fault, queue_answers

    def wait_for(answers: Callable[[], bool], name: str) -> None:
        deadline = time.monotonic() + START_WITHIN_S
        while not answers():
            supervisor.revive()
            if time.monotonic() > deadline:
                raise LaunchError(f"The {name} did not answer within {START_WITHIN_S} s.")
            time.sleep(0.1)

    if not settings.BROKER_SOCKET and not queue_answers(timeout_s=0.01)["broker"]:
        cache_answers()  # Logs the cause, such as a certificate that cannot be verified.
        raise LaunchError("Redis does not answer at REDIS_URL. Start it, or unset REDIS_URL.")
    if decoder_fault():
        raise LaunchError(
            "Without its audio decoder Lubdub cannot start. Install the tested versions again: "
            "delete .venv and run `make install`."
        )
    probes.close()
    wait_for(lambda: is_listening(plan), "web server")
    wait_for(lambda: queue_answers(timeout_s=0.3)["worker"], "screening worker")
    if not cache_answers():
        raise LaunchError("The cache does not keep what it is given. Check the Redis at REDIS_URL.")


def is_listening(plan: Plan) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((plan.host, plan.port)) == 0


def announce(plan: Plan) -> None:
    from screening.accounts.links import first_administrator_link

    print(f"\nLubdub is running at {plan.url}/\nIts data is in {settings.DATA_DIR}\n")
    for step in plan.when_ready:
        step()
    if link := first_administrator_link():
        print(f"Create the first administrator with this one-time link:\n{link}\n")
    print("Press Ctrl-C to stop.", flush=True)
