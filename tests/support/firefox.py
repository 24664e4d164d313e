"""The Firefox on PATH, driven by WebDriver BiDi. Playwright can drive only its own build."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from websockets.sync.client import connect

from tests.support.live_site import wait_for

VISIBLE = """(selector) =>
    [...document.querySelectorAll(selector)].find((element) => element.checkVisibility())"""
# Firefox logs this whenever a page is left while a service worker is still passing it a file.
LEFT_WHILE_LOADING = "intercepted the request and encountered an unexpected error"


class Firefox:
    def __init__(self, socket):
        self.socket, self.ids, self.errors = socket, count(), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.tab = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.ids), "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv(120)))["type"] == "event":
            entry = reply["params"]
            if entry.get("level") == "error" and LEFT_WHILE_LOADING not in entry["text"]:
                self.errors.append(entry["text"])
        if reply["type"] == "error":
            raise RuntimeError(f"{method}: {reply['message']}")
        return reply["result"]

    def goto(self, url):
        self.send("browsingContext.navigate", context=self.tab, url=url, wait="complete")

    def evaluate(self, expression):
        """BiDi's description of the value. It is empty while one page gives way to the next."""
        target = {"context": self.tab}
        try:
            done = self.send(
                "script.evaluate", expression=expression, target=target, awaitPromise=True
            )
        except RuntimeError:
            return {}
        assert done["type"] == "success", done["exceptionDetails"]["text"]
        return done["result"]

    def until(self, expression):
        return wait_for(lambda: self.evaluate(expression).get("value"))

    def text(self, selector):
        return self.until(f"({VISIBLE})({selector!r})?.innerText")

    def find(self, selector):
        found = f"({VISIBLE})({selector!r})"
        self.until(f"document.readyState === 'complete' && {found} && !{found}.disabled")
        self.evaluate(f"{found}.scrollIntoView({{block: 'center'}})")
        return {"sharedId": self.evaluate(found)["sharedId"]}

    def click(self, selector):
        origin = {"type": "element", "element": self.find(selector)}
        actions = [
            {"type": "pointerMove", "x": 0, "y": 0, "origin": origin},
            *({"type": name, "button": 0} for name in ("pointerDown", "pointerUp")),
        ]
        mouse = {"type": "pointer", "id": "mouse", "actions": actions}
        self.send("input.performActions", context=self.tab, actions=[mouse])

    def choose_file(self, selector, path):
        self.send(
            "input.setFiles", context=self.tab, element=self.find(selector), files=[str(path)]
        )


@contextmanager
def silent_speaker(folder):
    """With no output device, Firefox runs no audio graph, and so cannot record either."""
    if not shutil.which("pulseaudio"):
        pytest.skip("needs pulseaudio on PATH")
    socket = Path(folder) / "socket"
    command = ["pulseaudio", "-n", "--exit-idle-time=-1", "--load=module-null-sink"]
    command.append(f"--load=module-native-protocol-unix socket={socket} auth-anonymous=1")
    own = os.environ | {"HOME": folder, "XDG_RUNTIME_DIR": folder}
    with running(command, own):
        wait_for(socket.exists)
        yield os.environ | {"PULSE_SERVER": f"unix:{socket}"}


@contextmanager
def running(command, environment):
    quiet = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(command, env=environment, **quiet) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def launch_firefox(profile, preferences):
    path = shutil.which("firefox-esr") or shutil.which("firefox")
    if path is None:
        pytest.skip("needs firefox on PATH")
    profile.mkdir()
    lines = [f"user_pref({json.dumps(key)}, {json.dumps(x)});" for key, x in preferences.items()]
    (profile / "user.js").write_text("\n".join(lines))
    command = [path, "--headless", "--profile", profile, "--remote-debugging-port", "0"]
    address = profile / "WebDriverBiDiServer.json"
    with TemporaryDirectory() as folder, silent_speaker(folder) as sound, running(command, sound):
        server = json.loads(wait_for(lambda: address.exists() and address.read_text()))
        url = f"ws://{server['ws_host']}:{server['ws_port']}/session"
        with connect(url, proxy=None, open_timeout=90, ping_interval=None) as socket:
            yield Firefox(socket)
