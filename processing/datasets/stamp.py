"""The version and checksums that an exported data set carries."""

import hashlib
import json
from pathlib import Path

from processing.datasets.dataset import DatasetError
from processing.datasets.tables.encodings import read_bytes, read_lines

FORMAT = "lubdub-dataset"
VERSION = 1
STAMP_FILE = "dataset.json"
CHECKSUM_FILE = "SHA256SUMS"


def write_stamp(folder: Path, recordings: int) -> None:
    """The checksums are in the form that `sha256sum --check` reads."""
    stamp = {"format": FORMAT, "version": VERSION, "recordings": recordings}
    (folder / STAMP_FILE).write_text(json.dumps(stamp, indent=2) + "\n")
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    lines = [f"{checksum(path)}  {path.relative_to(folder).as_posix()}\n" for path in files]
    (folder / CHECKSUM_FILE).write_text("".join(lines))


def read_checksums(folder: Path) -> dict[Path, str] | None:
    """None when the folder is not an export. Raises `DatasetError` for one that is too new."""
    try:
        stamp = json.loads(read_bytes(folder / STAMP_FILE))
    except (ValueError, RecursionError):
        stamp = None
    if (
        isinstance(stamp, dict)
        and stamp.get("format") == FORMAT
        and stamp.get("version") != VERSION
    ):
        raise DatasetError("This data set was exported by a newer Lubdub. Upgrade to read it.")
    # Checksums count even when the stamp is damaged, so that damage cannot turn them off.
    if not (folder / CHECKSUM_FILE).is_file():
        return None
    lines = (line.partition(" ") for line in read_lines(folder / CHECKSUM_FILE))
    return {folder / name.lstrip(" *"): digest.lower() for digest, _, name in lines}


def checksum(path: Path) -> str:
    """Empty for a file that cannot be read, which then matches nothing."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""
