"""What the service worker keeps on a device: a few impersonal pages, and their parts."""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.staticfiles import finders
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils import translation

from screening.accounts.languages import STAFF_AND_API_PATHS
from screening.recordings.analysis.browser_model import listener_json

PAGES = ("home", "start", "urgent", "offline")
LINKED = re.compile(rf'(?:href|src)="({settings.STATIC_URL}[^"#]+)')
IMPORTED = re.compile(r'(?:from|import|new URL\()\s*"([^"]+\.js)"')


@cache
def worker_plan(language: str) -> dict[str, Any]:
    """Its version follows every byte that is kept, so that an upgrade replaces them all."""
    pages = {url: _impersonal(url, language) for url in (_url(name) for name in PAGES)}
    files = {_url("listener"): listener_json().encode()}
    for url in LINKED.findall(b"".join(pages.values()).decode()):
        _add_with_imports(url, files)
    digest = hashlib.sha256(b"".join([*pages.values(), *files.values()]))
    return {
        "version": digest.hexdigest()[:16],
        "language": language,
        "pages": list(pages),
        "files": list(files),
        "offlineUrl": _url("offline"),
        "sessionUrl": _url("session"),
        "shareUrl": _url("shared_file"),
        "sharedFilesUrl": shared_files_url(),
        "leftAlone": [*STAFF_AND_API_PATHS, reverse("healthz"), reverse("metrics")],
    }


def shared_files_url() -> str:
    return _url("upload") + "?shared"


def _url(name: str) -> str:
    return reverse(f"recordings:{name}")


def _impersonal(url: str, language: str) -> bytes:
    request = HttpRequest()
    request.method, request.path = "GET", url
    request.user, request.session = AnonymousUser(), SessionBase()
    with translation.override(language):
        return resolve(url).func(request).content


def _add_with_imports(url: str, files: dict[str, bytes]) -> None:
    if url in files:
        return
    files[url] = Path(str(finders.find(url.removeprefix(settings.STATIC_URL)))).read_bytes()
    if url.endswith(".js"):
        for name in IMPORTED.findall(files[url].decode()):
            _add_with_imports(urljoin(url, name), files)
