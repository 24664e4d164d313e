"""The files under a path, and what the layout readers have made of them so far."""

import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from processing.audio.readers.containers import SUFFIXES
from processing.datasets.dataset import DatasetError, Skip, TableOutline, fold_of
from processing.datasets.entry import Entry
from processing.datasets.formats import wfdb
from processing.datasets.sources import terms_of
from processing.datasets.tables.mapping import TableMapping

# A hundred times the largest public set. More means the path is a whole disk.
MAX_FILES = 1_000_000


def within(folder: Path, path: Path) -> str:
    """Empty for a path that lies elsewhere. Ten times as fast as `Path.relative_to`."""
    prefix, whole = folder.as_posix().rstrip("/") + "/", path.as_posix()
    return whole[len(prefix) :] if whole.startswith(prefix) else ""


class Survey:
    def __init__(
        self, root: Path, mapping: TableMapping | None = None, keeps_unlabelled: bool = False
    ) -> None:
        self.root = root
        self.mapping = mapping
        self.keeps_unlabelled = keeps_unlabelled
        self.outlines: dict[Path, TableOutline] = {}
        self.anonymous: list[Path] = []
        """Recordings that no table lists and no folder gives a person."""
        self.skipped: list[Skip] = []
        self.warnings: list[Skip] = []
        self.layouts: list[str] = []
        self.entries: dict[Path, Entry] = {}
        self.linked: set[Path] = set()
        """Files that are reached through a symbolic link."""
        self.understood: set[Path] = set()
        """Tables that the reader of a published layout has used."""
        self._settled: set[Path] = set()
        self._folds: dict[str, int] = {}
        self.files = self._walk()
        self.audio = [path for path in self.files if path.suffix.lower() in SUFFIXES]
        self.audio += self._wfdb_records()

    @cached_property
    def stems(self) -> list[str]:
        return [path.stem for path in self.audio]

    @cached_property
    def stem_set(self) -> set[str]:
        return set(self.stems)

    def unsettled(self) -> list[Path]:
        """Audio that no reader has yet added or skipped."""
        return [path for path in self.audio if path not in self._settled]

    def name(self, path: Path) -> str:
        return (within(self.root, path) or path.name).encode(errors="replace").decode()

    def recognise(self, layout: str) -> None:
        if layout not in self.layouts:
            self.layouts.append(layout)

    def give_fold(self, person: str, fold: int) -> None:
        """The first fold given to a person holds for all of their recordings."""
        self._folds.setdefault(person, fold)

    def add(self, path: Path, *, source: str, person: str, label: str, **fields: Any) -> None:
        earlier = self.entries.get(path)
        if path in self._settled and not (label and earlier and not earlier.label):
            if label and earlier and earlier.label != label:
                self.skip(path, f"It is listed as both {earlier.label} and {label}.")
            return
        licence, credit = terms_of(source)
        fields["licence"] = fields.get("licence") or licence
        fields["credit"] = fields.get("credit") or credit
        source, person = (text.encode(errors="replace").decode() for text in (source, person))
        fold = self._folds.setdefault(person, fold_of(person))
        self._settled.add(path)
        self.entries[path] = Entry(path, self.name(path), source, person, label, fold, **fields)

    def add_alone(self, path: Path, *, label: str, **fields: Any) -> None:
        """A recording that stands for a person of its own, in the collection being read."""
        person = f"{self.root.name}-{self.name(path.with_suffix(''))}"
        self.anonymous.append(path)
        self.add(
            path, source=self.root.name, person=person, label=label, person_is_given=False, **fields
        )

    def skip(self, path: Path, reason: str) -> None:
        self._settled.add(path)
        self.entries.pop(path, None)
        self.skipped.append(Skip(self.name(path), reason))

    def warn(self, path: Path, reason: str) -> None:
        self.warnings.append(Skip(self.name(path), reason))

    def _wfdb_records(self) -> list[Path]:
        """Each by its header."""
        headers = [path for path in self.files if path.suffix.lower() == wfdb.HEADER_SUFFIX]
        heard = {path.with_suffix("") for path in self.audio} if headers else set()
        return [p for p in headers if p.with_suffix("") not in heard and wfdb.is_record(p)]

    def _walk(self) -> list[Path]:
        files: list[Path] = []
        for path in self._files_under(self.root, {self.root, *self.root.parents}):
            files.append(path)
            if len(files) > MAX_FILES:
                raise DatasetError(f"The folder holds more than {MAX_FILES:,} files.")
        return files

    def _files_under(self, top: Path, seen: set[Path]) -> Iterator[Path]:
        folders = [(top, False)]
        while folders:
            folder, linked = folders.pop(0)
            for item in self._list(folder):
                path, is_linked = folder / item.name, linked or item.is_symlink()
                if path.is_file() if item.is_symlink() else item.is_file():
                    if is_linked:
                        self.linked.add(path)
                    yield path
                elif path.is_dir() and not (is_linked and path.resolve() in seen):
                    seen.add(path.resolve())
                    folders.append((path, is_linked))

    def _list(self, folder: Path) -> list[os.DirEntry[str]]:
        """Leaves out hidden files, macOS's resource forks and Excel's lock files."""
        try:
            with os.scandir(folder) as items:
                kept = [item for item in items if not item.name.startswith((".", "~$", "__MACOSX"))]
        except OSError as error:
            self.skip(folder, f"The folder cannot be opened: {error.strerror}.")
            return []
        return sorted(kept, key=lambda item: item.name)
