"""Secrets that are shown once and stored only as a hash."""

import hashlib
import secrets


def new_key() -> str:
    return secrets.token_urlsafe(32)


def hash_key(key: str) -> str:
    """A fast hash is enough, because a key has 256 random bits."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
