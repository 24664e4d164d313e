"""What `up` is about to run. Options such as `--lan` are modules that change it."""

from collections.abc import Callable
from dataclasses import dataclass, field


class LaunchError(Exception):
    """Its message tells the operator what to do."""


@dataclass
class Plan:
    port: int
    host: str = "127.0.0.1"
    """The address to listen on."""
    public_host: str = "127.0.0.1"
    scheme: str = "http"
    web_arguments: list[str] = field(default_factory=list)
    """Further options for gunicorn."""
    when_ready: list[Callable[[], None]] = field(default_factory=list)
    """Run in order once the site answers. These may import models, and print."""

    @property
    def url(self) -> str:
        return f"{self.scheme}://{self.public_host}:{self.port}"
