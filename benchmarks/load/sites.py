"""A site of one's own in a temporary folder, on either set of parts."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.support.live_site import LiveSite
from tests.support.services import Process, private_postgres, private_redis

PARTS = {"postgres": "PostgreSQL and Redis", "embedded": "SQLite and the embedded broker"}
# All the load comes from one address. The limits are still counted.
NO_LIMITS = {"LUBDUB_ANON_UPLOAD_RATE": "1000000/hour", "LUBDUB_API_RATE": "1000000/hour"}


@contextmanager
def private_site(parts: str) -> Iterator[tuple[LiveSite, dict[str, Process]]]:
    """The site, which is not yet started, and the servers that it uses."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lubdub-load-")))
        servers, settings = {}, dict(NO_LIMITS)
        if parts == "postgres":
            servers["database"] = stack.enter_context(private_postgres(folder))
            servers["broker"] = stack.enter_context(private_redis(folder))
            settings["DATABASE_URL"] = servers["database"].url
            settings["REDIS_URL"] = servers["broker"].url
        yield stack.enter_context(LiveSite(folder, **settings)), servers
