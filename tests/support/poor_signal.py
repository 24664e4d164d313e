"""A proxy on loopback that stands for a poor signal. A browser's own offline switch does not
reach its service workers."""

import http.client
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.patience import LONGER_LIMITS, patient

OWN_HEADERS = ("connection", "transfer-encoding", "cache-control", "content-length")


class PoorSignal(ThreadingHTTPServer):
    # A service worker asks for all its files at once.
    request_queue_size = 128

    def __init__(self, site_port):
        super().__init__(("127.0.0.1", 0), Relay)
        self.site_port, self.url = site_port, f"http://127.0.0.1:{self.server_port}"
        self.is_up = True
        self.loses_answer = lambda method, path: False
        """The request still reaches the site."""
        self.scripts, self.aliases = {}, {}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *error):
        self.shutdown()
        super().__exit__(*error)

    def handle_error(self, request, client_address):
        """A page that is reloaded hangs up."""


class Relay(BaseHTTPRequestHandler):
    def relay(self):
        signal = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if not signal.is_up:
            return
        if script := signal.scripts.get(self.path):
            self.answer(200, [("Content-Type", "text/javascript")], script.encode())
            return
        if self.path in LONGER_LIMITS:
            del self.headers["Accept-Encoding"]
        site = http.client.HTTPConnection("127.0.0.1", signal.site_port, timeout=120)
        site.request(self.command, signal.aliases.get(self.path, self.path), body, self.headers)
        response = site.getresponse()
        content = response.read()
        if response.status == 200:
            content = patient(self.path, content)
        site.close()
        if not signal.loses_answer(self.command, self.path):
            self.answer(response.status, response.getheaders(), content)

    do_GET = do_POST = do_PUT = relay

    def answer(self, status, headers, content):
        self.send_response_only(status)
        for name, value in headers:
            if name.lower() not in OWN_HEADERS:
                self.send_header(name, value)
        # So that only the service worker can have kept it.
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)
