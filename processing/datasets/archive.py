"""Unpacking an uploaded zip, which may be hostile, into a folder and nowhere else."""

import errno
import os
import re
import shutil
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.zip_names import member_names

# Ten times the largest public set, CirCor, which has 10,000 files and 560 MB.
MAX_FILES = 100_000
MAX_UNPACKED_BYTES = 6 * 2**30
MAX_DEPTH = 32
# Python unpacks these two a block at a time. The others have no bound on memory.
METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
ENCRYPTED_FLAG = 0x1
# The tables that are searched for the names of files.
TABLE_NAME = re.compile(r"(?i).*\.(csv|tsv|xlsx|xlsm|jsonl?|txt)")
MAX_TABLES, MAX_TABLE_BYTES = 5, 16 * 2**20
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OverflowError, ValueError)


def extract_zip(
    archive: str | os.PathLike[str] | BinaryIO,
    folder: str | os.PathLike[str],
    *,
    max_bytes: int = MAX_UNPACKED_BYTES,
    max_files: int = MAX_FILES,
    progress: Callable[[int, int], None] | None = None,
) -> list[Skip]:
    """Unpack into `folder`, and return the members that were left out.

    The limits are checked before anything is written, and raise `DatasetError`. Running it again
    over the same folder finishes an interrupted run. `progress` is given (done, total).
    """
    try:
        opened = zipfile.ZipFile(archive)
    except (*DAMAGE, OSError) as error:
        raise DatasetError("This is not a zip file, or it is damaged or incomplete.") from error
    with opened:
        members = [item for item in opened.infolist() if not item.filename.endswith(("/", "\\"))]
        root = Path(folder).resolve()
        root.mkdir(parents=True, exist_ok=True)
        _check_limits(members, root, max_bytes, max_files)
        skipped, written = [], set[Path]()
        names = member_names(members, lambda: _largest_tables(opened, members))
        for done, (member, name) in enumerate(zip(members, names, strict=True), start=1):
            try:
                _extract(opened, member, _target(root, member, name, written))
            except DatasetError as error:
                skipped.append(Skip(name, str(error)))
            if progress:
                progress(done, len(members))
    return skipped


def _check_limits(
    members: list[zipfile.ZipInfo], root: Path, max_bytes: int, max_files: int
) -> None:
    # zipfile never gives more of a member than its declared size, so the sum is a true bound.
    size = sum(member.file_size for member in members)
    if len(members) > max_files:
        raise DatasetError(f"The zip holds {len(members):,} files. The limit is {max_files:,}.")
    if size > max_bytes:
        limit = f"The limit is {max_bytes / 2**20:,.0f} MB."
        raise DatasetError(f"The zip unpacks to {size / 2**20:,.0f} MB. {limit}")
    if size > shutil.disk_usage(root).free:
        raise DatasetError("There is not enough free disk space to unpack the zip.")


def _largest_tables(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> Iterator[bytes]:
    tables = [
        member
        for member in members
        if TABLE_NAME.fullmatch(member.filename)
        and member.file_size <= MAX_TABLE_BYTES
        and member.compress_type in METHODS
        and not member.flag_bits & ENCRYPTED_FLAG
    ]
    # Text files are mostly notes and label tracks.
    tables.sort(key=lambda member: (member.filename.lower().endswith(".txt"), -member.file_size))
    for member in tables[:MAX_TABLES]:
        with suppress(*DAMAGE, OSError), archive.open(member) as table:
            yield table.read(MAX_TABLE_BYTES)


def _target(root: Path, member: zipfile.ZipInfo, name: str, written: set[Path]) -> Path:
    parts = re.split(r"[\\/]", name)
    if len(parts) > MAX_DEPTH:
        raise DatasetError("It lies in too many folders.")
    target = Path(os.path.realpath(root.joinpath(*parts)))
    if ".." in parts or re.fullmatch(r"([A-Za-z]:)?", parts[0]) or root not in target.parents:
        raise DatasetError("Its path leads outside the zip's folder.")
    if stat.S_ISLNK(member.external_attr >> 16):
        raise DatasetError("It is a link, not a file.")
    if member.flag_bits & ENCRYPTED_FLAG:
        raise DatasetError("It is locked with a password.")
    if member.compress_type not in METHODS:
        raise DatasetError("It is packed in an unusual way. Zip it again with Deflate.")
    if target in written:
        raise DatasetError("The zip holds another file with the same name.")
    written.add(target)
    return target


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
    except (*DAMAGE, OSError) as error:
        with suppress(OSError):
            target.unlink()
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            raise
        raise DatasetError("It is damaged, or its name cannot be used.") from error
