"""docker/compose.yaml, run natively: its own commands and settings, at addresses on loopback.

Each process has a data folder of its own, as if on a machine of its own.
"""

import os
import re
import secrets
import subprocess
from pathlib import Path

import yaml

from tests.support.live_site import MANAGE, SITE_VARIABLES, free_port
from tests.support.services import (
    Process,
    is_listening,
    private_postgres,
    private_redis,
    private_s3,
)

DOCKER = Path(__file__).resolve().parents[2] / "docker"
VARIABLE = re.compile(r"\$\{(\w+)(?::([-?])([^}]*))?\}")


def filled_env_file():
    """env.example, with each blank filled in as it says."""
    lines = re.findall(r"^(\w+)=(.*)$", (DOCKER / "env.example").read_text(), re.MULTILINE)
    return {name: value or secrets.token_hex(32) for name, value in lines}


def read_services(values):
    def fill(match):
        return match[3] if match[2] == "-" and match[1] not in values else values[match[1]]

    return yaml.safe_load(VARIABLE.sub(fill, (DOCKER / "compose.yaml").read_text()))["services"]


class Compose:
    def __init__(self, stack, folder):
        self.stack, self.folder, self.web_port, tls_port = stack, folder, free_port(), free_port()
        self.url = f"https://localhost:{tls_port}"
        self.values = filled_env_file() | stack.enter_context(private_s3(folder))
        self.values |= {"LUBDUB_SITE_URL": self.url, "EMAIL_URL": f"smtp://127.0.0.1:{free_port()}"}
        self.values |= {"LUBDUB_WORKER_PROCESSES": "1", "LUBDUB_WEB_PROCESSES": "1"}
        self.services, self.tls_port = read_services(self.values), tls_port
        options = {name: self.services[name]["command"][1:] for name in ("postgres", "redis")}
        database = stack.enter_context(private_postgres(folder, *options["postgres"]))
        broker = stack.enter_context(private_redis(folder, *options["redis"]))
        self.addresses = {
            "postgres:5432": f"127.0.0.1:{database.port}",
            "redis:6379": f"127.0.0.1:{broker.port}",
            "web:8000": f"127.0.0.1:{self.web_port}",
        }

    def on_loopback(self, text):
        return re.sub("|".join(self.addresses), lambda match: self.addresses[match[0]], text)

    def environment(self, machine):
        service = self.services[machine.partition("-")[0]]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(SITE_VARIABLES)}
        own = {name: self.on_loopback(value) for name, value in service["environment"].items()}
        return inherited | self.values | own | {"LUBDUB_DATA_DIR": str(self.folder / machine)}

    def native(self, command):
        assert command[0] == "lubdub"
        listening = {"0.0.0.0": "127.0.0.1", "8000": str(self.web_port)}
        return [*MANAGE, *(listening.get(word, str(word)) for word in command[1:])]

    def run(self, machine, command):
        options = {"env": self.environment(machine), "capture_output": True, "text": True}
        return subprocess.run(self.native(command), **options)

    def start(self, machine):
        command = self.native(self.services[machine.partition("-")[0]]["command"])
        process = Process(command, log=self.log(machine), env=self.environment(machine))
        return self.stack.enter_context(process)

    def health_check(self, machine):
        return self.run(
            machine, self.services[machine.partition("-")[0]]["healthcheck"]["test"][1:]
        )

    def log(self, machine):
        return self.folder / f"{machine}.log"

    def start_proxy(self):
        """Gives the path of the root certificate that Caddy makes for `localhost`."""
        local = "admin off\n\tdefault_bind 127.0.0.1\n\tauto_https disable_redirects"
        text = self.on_loopback((DOCKER / "Caddyfile").read_text()).replace("admin off", local)
        home = self.folder / "proxy"
        home.mkdir()
        (home / "Caddyfile").write_text(text)
        environment = {"PATH": os.environ["PATH"], "HOME": home, "XDG_DATA_HOME": home}
        options = {"env": environment | self.services["proxy"]["environment"], "cwd": home}
        options["ready"] = lambda: is_listening(self.tls_port) and any(home.rglob("localhost.json"))
        self.stack.enter_context(Process(["caddy", "run"], log=self.log("proxy"), **options))
        return str(next(home.rglob("root.crt")))
