"""Which earlier upload a client's idempotency key may stand for.

A match hands over that upload's access key, and stores nothing. So it must be the same request, and
a key that a stranger could choose too must come from the same caller.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from screening.accounts.limits import client_address
from screening.accounts.roles import account_of
from screening.recordings.access import visitor_of

# These differ between a request and its retry, or are the key itself.
IGNORED_FIELDS = ("csrfmiddlewaretoken", "attempt")
RANDOM_UUID = re.compile(r"[0-9a-f]{8}-?[0-9a-f]{4}-?[47][0-9a-f]{3}-?[89ab][0-9a-f]{15}", re.I)
# From a digit to a letter or back, or to a capital in the middle of a word.
CHANGES = re.compile(r"[0-9](?=[a-zA-Z])|[a-zA-Z](?=[0-9])|[a-z](?=[A-Z])")
# What 128 random bits look like in hex or base64, and a counter, a date or a word does not.
LEAST_CHARACTERS, LEAST_DISTINCT, LEAST_CHANGES = 16, 8, 5
CHECKSUMS = {32: "md5", 40: "sha1", 64: "sha256"}


def request_key(request: Any, key: str, audio: Path) -> str:
    """The `idempotency_key` to give `add_recording` for a key that a client sent with `audio`."""
    if not key:
        return ""
    fields = {name: request.POST.getlist(name) for name in request.POST}
    for name in (*IGNORED_FIELDS, *request.FILES):
        fields.pop(name, None)
    is_secret = looks_random(key) and not _is_checksum(key, audio)
    caller = "" if is_secret else _caller(request)
    return json.dumps([key, caller, request.path, fields], sort_keys=True)


def looks_random(key: str) -> bool:
    """A random key that fails this is only tied to its caller, which is the safe mistake."""
    characters = list(filter(str.isalnum, key))
    if len(characters) < LEAST_CHARACTERS or len(set(characters)) < LEAST_DISTINCT:
        return False
    if RANDOM_UUID.search(key.replace("-", "")):
        return True
    return len(CHANGES.findall(key)) >= LEAST_CHANGES


def _is_checksum(key: str, audio: Path) -> bool:
    """Anyone with the same file would work out the same key."""
    if len(key) not in CHECKSUMS:
        return False
    digest = hashlib.new(CHECKSUMS[len(key)], usedforsecurity=False)
    with audio.open("rb") as file:
        return hashlib.file_digest(file, lambda: digest).hexdigest() == key.lower()


def _caller(request: Any) -> str:
    """Whatever names the caller best. Only the last of these changes with the network."""
    if account := account_of(request):
        return f"account {account.pk}"
    if visitor := visitor_of(request):
        return f"visitor {visitor}"
    if request.POST.get("check_id"):
        # Only a holder of the check gets as far as this.
        return "holder"
    return f"address {client_address(request)} {request.headers.get('User-Agent', '')}"
