"""Writing a data set that `read_dataset` reads back with the same labels and people."""

import csv
import gzip
import io
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from processing.audio import AudioError, decode, probe
from processing.audio.encode import flac_bytes
from processing.datasets.dataset import DatasetError, Skip
from processing.datasets.entry import Entry
from processing.datasets.layouts.table import MANIFEST_FILE
from processing.datasets.segmentations import SOUND_COLUMNS, STATE_COLUMNS
from processing.datasets.stamp import write_stamp
from processing.datasets.tables.cells import safe_cell

# Well above any heart sound, and low enough to keep ten minutes small.
MAX_RATE_HZ = 16_000
DATASHEET_FILE = "DATASHEET.md"
# The manifest's columns, and the field of an entry that each one holds.
COLUMNS = {"file": "name", "source": "source", "subject": "person"} | {
    name: name
    for name in (
        *("label", "quality", "diagnosis", "site", "age_group", "murmur_timing", "murmur_grade"),
        *("fold", "licence", "credit"),
    )
}


def published_audio(path: Path) -> bytes:
    """The file's sound alone, as FLAC. Raises `AudioError`."""
    return flac_bytes(decode(path, min(probe(path).rate_hz, MAX_RATE_HZ)))


def write_dataset(
    folder: str | os.PathLike[str],
    entries: Iterable[Entry],
    *,
    datasheet: str,
    extra_columns: Sequence[str] = (),
    progress: Callable[[int], None] | None = None,
    encode: Callable[[Path], bytes] = published_audio,
) -> list[Skip]:
    """Write into a new or empty folder, whole or not at all. Returns what could not be decoded.

    Audio is encoded afresh under a number, so neither its name nor its tags leave. Of an entry's
    `extra`, only the `extra_columns` do. `person` is written as given: pass a pseudonym.
    Each entry's file is read before the next entry is asked for, by `encode`, which lets a site
    run `published_audio` under its own limits.
    """
    target = Path(folder).resolve()
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise DatasetError(f"{folder} is not an empty folder. Choose a new one.")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".export-") as scratch:
            draft = Path(scratch, "draft")
            written, skipped = _write_audio(draft, entries, progress, encode)
            _write_tables(draft, written, extra_columns)
            (draft / DATASHEET_FILE).write_text(datasheet, encoding="utf-8")
            write_stamp(draft, len(written))
            draft.replace(target)
    except OSError as error:
        raise DatasetError(f"Could not write to {folder}: {error.strerror}.") from error
    return skipped


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """A CSV table in which no cell is a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(safe_cell, header))
    writer.writerows(map(safe_cell, row) for row in rows)
    return text.getvalue()


def _write_audio(
    folder: Path,
    entries: Iterable[Entry],
    progress: Callable[[int], None] | None,
    encode: Callable[[Path], bytes],
) -> tuple[list[Entry], list[Skip]]:
    (folder / "audio").mkdir(parents=True)
    written: list[Entry] = []
    skipped = []
    for done, entry in enumerate(entries, start=1):
        try:
            flac = encode(entry.path)
        except AudioError as error:
            skipped.append(Skip(entry.name, str(error)))
        else:
            name = f"audio/{len(written) + 1:06}.flac"
            (folder / name).write_bytes(flac)
            written.append(replace(entry, name=name))
        if progress:
            progress(done)
    return written, skipped


def _write_tables(folder: Path, entries: list[Entry], extra_columns: Sequence[str]) -> None:
    manifest = (
        [getattr(entry, field) for field in COLUMNS.values()]
        + [entry.extra.get(name, "") for name in extra_columns]
        for entry in entries
    )
    states = (
        (entry.name, span.start_s, span.end_s, span.state)
        for entry in entries
        for span in entry.states
    )
    sounds = (
        (entry.name, sound.kind, (sound.start_s + sound.end_s) / 2)
        for entry in entries
        for sound in entry.sounds
    )
    (folder / MANIFEST_FILE).write_bytes(csv_text([*COLUMNS, *extra_columns], manifest).encode())
    packed = gzip.compress(csv_text(STATE_COLUMNS, states).encode(), mtime=0)
    (folder / "states.csv.gz").write_bytes(packed)
    (folder / "sounds.csv").write_bytes(csv_text(SOUND_COLUMNS, sounds).encode())
