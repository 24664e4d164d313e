"""Where the site keeps its state, and the environment that its settings come from."""

import difflib
import hashlib
import os
import secrets
import tempfile
import zoneinfo
from collections.abc import Collection
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured


class Env(environ.Env):
    def get_value(self, var: str, *arguments: Any, **options: Any) -> Any:
        try:
            return super().get_value(var, *arguments, **options)
        except ValueError as error:
            raise ImproperlyConfigured(f"{var} must be a number.") from error

    def choice(self, var: str, choices: Collection[str], default: str) -> str:
        """The one of `choices` that the variable names, in any case."""
        given = self.str(var, "").strip() or default
        spellings = {choice.lower(): choice for choice in choices}
        if given.lower() in spellings:
            return spellings[given.lower()]
        close = difflib.get_close_matches(given.lower(), spellings, 1)
        example = spellings[close[0]] if close else default
        raise ImproperlyConfigured(f"{var} cannot be {given!r}. Did you mean {example}?")


env = Env()

PACKAGE_DIR = Path(__file__).resolve().parent.parent
IS_CHECKOUT = not (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR.parent if IS_CHECKOUT else PACKAGE_DIR

# macOS allows 104 bytes in the path of a Unix socket, and Linux 108.
LONGEST_SOCKET_PATH_BYTES = 100


def put_checkout_on_path() -> None:
    """So that child processes import this very checkout, whether or not it is installed."""
    if IS_CHECKOUT:
        paths = [str(PACKAGE_DIR.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def data_dir() -> Path:
    default = ASSETS_DIR / "data" if IS_CHECKOUT else Path.home() / ".local/share/lubdub"
    return Path(os.environ.get("LUBDUB_DATA_DIR") or default).expanduser().resolve()


def time_zone() -> str:
    given = env.str("LUBDUB_TIME_ZONE", "") or "UTC"
    try:
        return zoneinfo.ZoneInfo(given).key
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        return env.choice("LUBDUB_TIME_ZONE", zoneinfo.available_timezones(), "UTC")


def read_only_cause(folder: Path) -> str | None:
    """Why a data folder cannot be used, if the reason is that we may not write to it."""
    if all(os.access(path, os.W_OK) for path in (folder, *folder.glob("*.sqlite3*"))):
        return None
    return (
        f"The data folder {folder} is read-only for this user, and SQLite has to write there even "
        "to read. Make it writable, or copy it and set LUBDUB_DATA_DIR to the copy."
    )


def private_folder(path: Path) -> Path:
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot create {path}: {error.strerror}. Set LUBDUB_DATA_DIR to a writable folder."
        ) from error
    return path


def stored_secret(folder: Path) -> str:
    """The site's secret, made on first use. Processes that race to make it agree on one."""
    path = folder / "secret-key"
    if not path.exists():
        if cause := read_only_cause(folder):
            raise ImproperlyConfigured(cause)
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                path.hardlink_to(draft.name)
            except FileExistsError:
                return path.read_text()
    return path.read_text()


def broker_socket(folder: Path) -> Path:
    """The embedded broker's socket: in the data folder, unless that path is too long for one."""
    path = folder / "broker" / "socket"
    if len(bytes(path)) <= LONGEST_SOCKET_PATH_BYTES:
        return path
    elsewhere = private_folder(Path("/tmp") / f"lubdub-{os.getuid()}")
    if elsewhere.lstat().st_uid != os.getuid():
        raise ImproperlyConfigured(f"{elsewhere} belongs to another user.")
    return elsewhere / hashlib.sha256(bytes(folder)).hexdigest()[:16]
