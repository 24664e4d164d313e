"""Label Studio's exports, as a plain table: CSV, TSV, JSON and JSON-MIN.

All but the full JSON have one flat record an annotation, in which each control of the labelling
form is a field. Any other JSON list of flat records is read the same way.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from processing.datasets.dataset import DatasetError
from processing.datasets.formats.regions import Region, label_text
from processing.datasets.tables.cells import plain_cell, word_key
from processing.datasets.tables.encodings import decode_text, read_bytes
from processing.datasets.tables.labels import read_label
from processing.datasets.tables.spellings import COLUMNS
from processing.datasets.tables.table_files import Table

Record = dict[str, Any]

SUFFIXES = {".json", ".jsonl"}
MARKS = {"annotationid", "annotator"}
# Its `id` numbers tasks, and must not be taken for a person's.
BOOKKEEPING = {"id", "annotationid", "createdat", "updatedat", "leadtime", "agreement", "history"}
MAX_FIELDS = 200


@dataclass
class Answer:
    """What one field of a record holds."""

    choices: list[str] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)


@dataclass(frozen=True)
class Export:
    header: list[str]
    rows: list[tuple[int, list[str]]]
    regions: dict[int, list[Region]]
    """By the number of the row."""


def is_header(cells: list[str]) -> bool:
    return set(map(word_key, cells)) >= MARKS


def from_table(table: Table) -> Export:
    rows = table.cells()
    return _flatten(
        [(at, dict(zip(table.header, map(_parsed, cells), strict=False))) for at, cells in rows]
    )


def from_json(path: Path, hints: list[str]) -> Export:
    text = decode_text(read_bytes(path), hints)[0]
    try:
        if path.suffix.lower() == ".jsonl":
            data = [json.loads(line) for line in text.split("\n") if line.strip()]
        else:
            data = json.loads(text)
        return _flatten(
            [
                (at, record)
                for at, task in enumerate(data if isinstance(data, list) else [data], start=1)
                for record in _records(task)
            ]
        )
    except (ValueError, RecursionError, AttributeError, TypeError) as error:
        raise DatasetError("It is not a JSON list of tasks or records.") from error


def _parsed(cell: str) -> Any:
    with suppress(ValueError, RecursionError):
        if cell.startswith(("[", "{")):
            return json.loads(cell.replace("\xa0", " "))
    return cell


def _records(task: Record) -> Iterator[Record]:
    """One for each annotation that was not cancelled. A model's predictions are not labels."""
    if isinstance(task.get("task"), dict):
        # As synced to cloud storage: one annotation, with its task inside.
        task = task["task"] | {"annotations": [task]}
    if not isinstance(task.get("data"), dict):
        yield task
        return
    annotations = task.get("annotations") or task.get("completions") or []
    for annotation in [each for each in annotations if not each.get("was_cancelled")] or [{}]:
        answers = defaultdict(list)
        for result in annotation.get("result") or []:
            answers[str(result.get("from_name", ""))].append(result.get("value"))
        # A task's own `id` is outside its data, so this one is the curator's.
        data = {"subject_id" if name == "id" else name: v for name, v in task["data"].items()}
        yield data | answers


def _flatten(records: list[tuple[int, Record]]) -> Export:
    names = list(dict.fromkeys(name for _, record in records for name in record))[:MAX_FIELDS]
    if is_header(names):
        names = [name for name in names if word_key(name) not in BOOKKEEPING]
    answers = [{name: _answer(record.get(name)) for name in names} for _, record in records]
    chosen = _label_fields(names, answers)
    drawn = [name for name in names if any(row[name].regions for row in answers)]
    kept = [name for name in names if name not in chosen and name not in drawn]
    rows = []
    regions: dict[int, list[Region]] = {}
    for (at, _), row in zip(records, answers, strict=True):
        marked = [region for name in drawn for region in row[name].regions]
        label = label_text(marked, [text for name in chosen for text in row[name].choices])
        rows.append((at, [label, *(" + ".join(row[name].choices) for name in kept)]))
        regions[at] = regions.get(at) or marked
    header = ["label", *map(plain_cell, kept)]
    if any(cells[0] for _, cells in rows):
        return Export(header, rows, regions)
    return Export(header[1:], [(at, cells[1:]) for at, cells in rows], regions)


def _label_fields(names: list[str], answers: list[dict[str, Answer]]) -> list[str]:
    """A control can have any name, so it is known by its answers."""
    named = [name for name in names if COLUMNS.get(word_key(name)) == "label"]
    holding = []
    for name in (*named, *(name for name in names if word_key(name) not in COLUMNS)):
        texts = [text for row in answers for text in row[name].choices]
        if texts and 2 * sum(read_label(text) is not None for text in texts) >= len(texts):
            holding.append(name)
    plain = [name for name in named if word_key(name) == "label"]
    return list(dict.fromkeys([*([n for n in holding if n in named] or holding or named), *plain]))


def _answer(value: Any, depth: int = 0) -> Answer:
    if value is None or depth > 4:
        return Answer()
    if isinstance(value, list):
        parts = [_answer(item, depth + 1) for item in value]
        choices = [text for part in parts for text in part.choices]
        return Answer(choices, [region for part in parts for region in part.regions])
    if not isinstance(value, dict):
        return Answer([text] if (text := plain_cell(str(value))) else [])
    keys = ("labels", "choices", "text", "number", "rating")
    texts = _answer(
        [value.get(key) for key in keys[: 2 if "start" in value else None]], depth
    ).choices
    if isinstance(paths := value.get("taxonomy"), list):
        texts += [_most_exact(_answer(path, depth + 1).choices) for path in paths]
    if "start" not in value:
        return Answer(texts)
    try:
        start_s, end_s = max(0, float(value["start"])), float(value.get("end") or value["start"])
        return Answer(regions=[Region(start_s, end_s, text) for text in texts])
    except (ValueError, TypeError, OverflowError):
        return Answer(texts)


def _most_exact(path: list[str]) -> str:
    """Of a branch of a taxonomy, such as Abnormal, Murmur, Systolic."""
    tails = (" ".join(path[start:]) for start in range(len(path)))
    return next((text for text in (*tails, *reversed(path)) if read_label(text)), " ".join(path))
