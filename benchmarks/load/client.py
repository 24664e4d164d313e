"""An API client on the standard library alone, since it shares two cores with what it measures."""

import json
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from typing import Any

RECORDINGS = "/api/v1/recordings/"
BOUNDARY = uuid.uuid4().hex
TIMEOUT_S = 30
# With this many waiting, the site has fallen far behind.
MAX_CLIENTS = 200


class Refused(Exception):
    def __init__(self, status: int, body: bytes) -> None:
        super().__init__(f"{status} {body[:200].decode(errors='replace')}")
        self.status, self.body = status, body


class Client:
    def __init__(self, port: int) -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_S)
        self.retry_after_s = 0.0

    def close(self) -> None:
        self.connection.close()

    def call(self, method: str, path: str, body: Any = None, headers: Any = None) -> bytes:
        self.connection.request(method, path, body, headers or {})
        response = self.connection.getresponse()
        content = response.read()
        self.retry_after_s = float(response.getheader("Retry-After", 0))
        if response.status >= 300:
            raise Refused(response.status, content)
        return content

    def upload(self, audio: bytes, idempotency_key: str = "") -> dict[str, Any]:
        head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="audio"; filename="a"\r\n\r\n'
        body = b"".join([head.encode(), audio, f"\r\n--{BOUNDARY}--\r\n".encode()])
        headers = {
            "Content-Type": f"multipart/form-data; boundary={BOUNDARY}",
            "Idempotency-Key": idempotency_key or str(uuid.uuid4()),
        }
        return json.loads(self.call("POST", RECORDINGS, body, headers))

    def wait_for_result(self, upload: dict[str, Any], poll_s: float) -> None:
        deadline = time.monotonic() + TIMEOUT_S
        path, headers = f"{RECORDINGS}{upload['id']}/", {"X-Access-Key": upload["access_key"]}
        while upload["status"] != "done":
            if upload["status"] == "failed" or time.monotonic() > deadline:
                raise RuntimeError(f"A recording was left {upload['status']}.")
            time.sleep(max(poll_s, self.retry_after_s))
            upload = json.loads(self.call("GET", path, headers=headers))


def screen(port: int, audio: bytes, poll_s: float) -> None:
    with closing(Client(port)) as client:
        client.wait_for_result(client.upload(audio), poll_s)


def at_steady_rate(job: Callable[[int, float], Any], count: int, rate: float) -> list[Future[Any]]:
    """Start `job(number, due_at)` on the clock, however slowly earlier ones are answered."""
    started, futures = time.monotonic(), []
    with ThreadPoolExecutor(MAX_CLIENTS) as pool:
        for number in range(count):
            due_at = started + number / rate
            time.sleep(max(0, due_at - time.monotonic()))
            futures.append(pool.submit(job, number, due_at))
    return futures
