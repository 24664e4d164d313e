"""Whether the process of one role on this machine is doing its job. `/healthz` is for the site."""

import socket
import time
from http.client import HTTPConnection, HTTPException

from screening.celery import heartbeat_path
from screening.operations.health import queue_answers

ANSWER_WITHIN_S = 5
# The scheduler sends a sweep every 5 s.
SILENT_FOR_S = 60


def is_alive(role: str, *, port: int) -> bool:
    if role == "web":
        return _web_answers(port)
    if role == "scheduler":
        path = heartbeat_path()
        return path.exists() and time.time() - path.stat().st_mtime < SILENT_FOR_S
    name = {"worker": "screening", "training": "background"}[role]
    return queue_answers(ANSWER_WITHIN_S, worker=f"{name}-*@{socket.gethostname()}")["worker"]


def _web_answers(port: int) -> bool:
    """Its 503 counts: restarting the web server would not bring back a worker or a database."""
    server = HTTPConnection("127.0.0.1", port, timeout=ANSWER_WITHIN_S)
    try:
        server.request("GET", "/healthz")
        return server.getresponse().status in (200, 503)
    except (OSError, HTTPException):
        return False
    finally:
        server.close()
