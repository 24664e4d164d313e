"""Where the site keeps its state, and the environment that its settings come from."""

import hashlib
import os
import secrets
import tempfile
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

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
