"""Running `up` in a folder and on a port of its own."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
import requests

MANAGE = [sys.executable, str(Path(__file__).resolve().parents[2] / "manage.py")]
SITE_VARIABLES = ("LUBDUB_", "DJANGO_", "DATABASE_URL", "REDIS_URL")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_for(condition, timeout_s=90):
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Nothing happened within {timeout_s} s."
        time.sleep(0.1)
    return value


@contextmanager
def outside_services():
    """Settings for a new database and key prefix, on the servers that the environment names."""
    name = f"lubdub_live_{uuid.uuid4().hex[:12]}"
    environment = {}
    with ExitStack() as stack:
        if url := os.environ.get("DATABASE_URL"):
            server = stack.enter_context(psycopg.connect(url, autocommit=True))
            server.execute(f"CREATE DATABASE {name}")
            stack.callback(server.execute, f"DROP DATABASE {name} WITH (FORCE)")
            environment["DATABASE_URL"] = urlsplit(url)._replace(path=f"/{name}").geturl()
        if url := os.environ.get("REDIS_URL"):
            client = stack.enter_context(redis.from_url(url))
            stack.callback(lambda: [client.delete(key) for key in client.scan_iter(f"{name}:*")])
            environment |= {"REDIS_URL": url, "LUBDUB_REDIS_PREFIX": name}
        yield environment


class LiveSite:
    def __init__(self, folder, command=MANAGE, **environment):
        self.command = command
        self.data_dir = folder / "data"
        self.log = folder / "up.log"
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.process = None
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(SITE_VARIABLES)}
        self.environment = inherited | {"LUBDUB_DATA_DIR": str(self.data_dir)} | environment

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    @property
    def output(self):
        """All that the site has printed, console mail included."""
        return self.log.read_text()

    def start(self, *arguments):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*self.command, "up", "--port", str(self.port), *arguments],
                env=self.environment,
                stdout=log,
                stderr=log,
            )
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 300)
        assert self.process.poll() is None, self.output
        return self

    def stop(self, number=signal.SIGINT):
        if self.process:
            self.process.send_signal(number)
            return self.process.wait(30)

    def manage(self, *arguments):
        """Run a command on this site's data."""
        command = [*self.command, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    def shell(self, code):
        """Run Python with this site's settings, and give what it prints."""
        done = self.manage("shell", "--no-imports", "--command", code)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def sign_in_link(self, *roles):
        """A one-time link for a new account with these roles."""
        email = f"{uuid.uuid4().hex[:8]}@example.org"
        link = self.shell(
            "from screening.accounts.links import issue_link, User;"
            f"print(issue_link(user=User.objects.create_user({email!r}), roles={list(roles)!r}))"
        )
        return self.url + urlsplit(link).path

    def printed_links(self):
        return re.findall(r"https?://\S+/accounts/link/\S+", self.output)

    def upload(self, path, **fields):
        response = requests.post(
            f"{self.url}/api/v1/recordings/",
            files={"audio": (path.name, path.read_bytes())},
            data=fields,
            timeout=30,
        )
        assert response.status_code == 201, response.text
        return response.json()

    def settled(self, upload):
        """Wait for the worker, and give the recording as the API shows it."""

        def answer():
            body = requests.get(
                f"{self.url}/api/v1/recordings/{upload['id']}/",
                headers={"X-Access-Key": upload["access_key"]},
                timeout=30,
            ).json()
            return body["status"] in ("done", "failed") and body

        return wait_for(answer)
