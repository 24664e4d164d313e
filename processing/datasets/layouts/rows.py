"""Turning the rows of a table of recordings into entries."""

import unicodedata
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from processing.datasets.dataset import FOLDS, DatasetError, Skip, ValueOutline
from processing.datasets.entry import StateSpan
from processing.datasets.formats.regions import Region, sounds_in, states_in
from processing.datasets.locating import Locator
from processing.datasets.stamp import checksum
from processing.datasets.survey import Survey, within
from processing.datasets.tables.cells import whole_number
from processing.datasets.tables.columns import CODED, Columns
from processing.datasets.tables.labels import LabelReading, strongest
from processing.datasets.tables.outline import outline_values
from processing.datasets.tables.person_ids import doubts_about_ids, person_id
from processing.datasets.tables.spellings import LABELS, key_of, known, timing_of, yes_or_no
from processing.results import HeartSound

LABEL_ADVICE = "Use normal, murmur, extra_sound, extrasystole, artifact or abnormal, or map it."
UNLABELLED_ADVICE = "Give it one, or send unlabelled audio to review."
# A broken row can hold a whole file in one cell.
MAX_QUOTED_CHARACTERS = 200


@dataclass(frozen=True)
class Listing:
    """A table's file, and what lies beside it."""

    path: Path
    is_manifest: bool
    locator: Locator
    states: dict[Path, list[StateSpan]]
    sounds: dict[Path, list[HeartSound]]
    checksums: dict[Path, str] | None


@dataclass(frozen=True)
class RowReader:
    survey: Survey
    listing: Listing
    columns: Columns
    regions: dict[int, list[Region]] = field(default_factory=dict)
    """By the number of the row."""
    labels: dict[str, str | None] = field(default_factory=dict, init=False)
    """What each cell of the label column stands for."""

    def read(self, rows: list[tuple[int, list[str]]]) -> None:
        listed = [(at, cells, self.columns.recordings(cells)) for at, cells in rows]
        self._learn_labels({row["label"] for _, _, recordings in listed for row in recordings})
        for _, _, recordings in listed:
            for row in recordings:
                row["source"] = unicodedata.normalize("NFKC", row["source"]).lower().rstrip(".")
                self._give_fold(self._person(row), row["fold"])
        ids = (row["person"] for _, _, recordings in listed for row in recordings)
        for doubt in doubts_about_ids(ids):
            self.survey.warn(self.listing.path, doubt)
        unlabelled: dict[Path, str] = {}
        for at, cells, recordings in listed:
            where = f"Row {at} of {self.listing.path.name}"
            found = [(path, row) for row in recordings if (path := self._find(where, row["file"]))]
            for path, row in found:
                reading = self._reading(where, path, row["label"], cells)
                if reading and (reading.label or self.survey.keeps_unlabelled):
                    entry = self._fields(where, path, reading, row, cells)
                    self._add(where, path, found[0][0], row, entry | self._marks(path, at))
                elif reading:
                    unlabelled.setdefault(path, where)
        # Another row may have labelled the same file.
        for path in filter(unlabelled.__contains__, self.survey.unsettled() if unlabelled else ()):
            self.survey.skip(path, f"{unlabelled[path]}: It has no label. {UNLABELLED_ADVICE}")

    def outline(self, rows: list[tuple[int, list[str]]]) -> list[ValueOutline]:
        """After `read`: every label, and the other values that are unknown or were mapped."""
        listed = [row for _, cells in rows for row in self.columns.recordings(cells)]
        values = []
        if self.columns.label_column:
            values += outline_values("label", (row["label"] for row in listed), self.labels.get)
        for meaning in CODED:
            cells = (row[meaning] for row in listed if row[meaning])
            values += [
                value
                for value in outline_values(meaning, cells, partial(self.columns.word, meaning))
                if value.word is None or self.columns.mapping.word(meaning, value.cell) is not None
            ]
        return values

    def _learn_labels(self, cells: set[str]) -> None:
        """Under `murmur`, 0 and 1 are no and yes, unless other numbers show another code."""
        self.labels.update({cell: self.columns.label(cell) for cell in cells})
        numbers = {cell: whole for cell in cells if (whole := whole_number(cell)) is not None}
        if self.columns.label_column == "murmur" and set(numbers.values()) <= {0, 1}:
            for cell, whole in numbers.items():
                if self.labels[cell] is None:
                    self.labels[cell] = "murmur" if whole else "normal"

    def _give_fold(self, person: str, text: str) -> None:
        if (fold := whole_number(text)) is not None and 0 <= fold < FOLDS:
            self.survey.give_fold(person, fold)

    def _find(self, where: str, cell: str) -> Path | None:
        try:
            if not cell:
                raise DatasetError("It names no file.")
            path = self.listing.locator.find(cell)
        except DatasetError as error:
            # A table above the folder being read also lists recordings that were not asked for.
            if self.listing.path.is_relative_to(self.survey.root):
                file = cell[:MAX_QUOTED_CHARACTERS] or self.survey.name(self.listing.path)
                self.survey.skipped.append(Skip(file, f"{where}: {error}"))
            return None
        if (checksums := self.listing.checksums) is None or checksums.get(path) == checksum(path):
            return path
        self.survey.skip(path, "It does not match its checksum, so it is damaged or changed.")
        return None

    def _reading(self, where: str, path: Path, text: str, cells: list[str]) -> LabelReading | None:
        """None once the file has been skipped."""
        if (label := self.labels[text]) is None:
            fault = f'The label "{text[:MAX_QUOTED_CHARACTERS]}" is not known.'
            self.survey.skip(path, f"{where}: {fault} {LABEL_ADVICE}")
            return None
        written = self.columns.reading(text) or LabelReading("")
        reading: LabelReading | None = replace(written, label=label)
        if reading and self.columns.flags and not (reading := self._with_flags(reading, cells)):
            self.survey.skip(path, f"{where}: It is marked both normal and not normal.")
        return reading

    def _with_flags(self, stated: LabelReading, cells: list[str]) -> LabelReading | None:
        """A row that answers no to every finding is normal, unless it says no to that too."""
        answers = [(name, label, yes_or_no(cells[at])) for at, name, label in self.columns.flags]
        marked = [
            LabelReading(label, diagnosis=name if _is_diagnosis(name, label) else "")
            for name, label, answer in answers
            if answer
        ]
        if stated.label not in ("", "normal"):
            return strongest([stated, *marked])
        if marked:
            return strongest(marked)
        if any(label == "normal" and answer is False for _, label, answer in answers):
            return LabelReading("")
        if self.columns.label_column:
            return stated
        return LabelReading("normal" if all(answer is False for *_, answer in answers) else "")

    def _fields(
        self, where: str, path: Path, reading: LabelReading, row: dict[str, str], cells: list[str]
    ) -> dict[str, Any]:
        extra = self.columns.extra(cells)
        fields = {name: known(row[name]) for name in ("diagnosis", "licence", "credit")}
        timing = known(row["murmur_timing"]).lower()
        fields["murmur_timing"] = timing_of(timing) or timing
        for name in CODED:
            word = self.columns.word(name, text := row[name])
            fields[name] = word or ""
            if word is None:
                extra[name] = text
                what = f'The {name.replace("_", " ")} "{text[:MAX_QUOTED_CHARACTERS]}"'
                self.survey.warn(path, f"{where}: {what} is not known, and is left empty.")
        stated = {name: fields.get(name) or text for name, text in vars(reading).items()}
        return fields | stated | {"extra": extra}

    def _marks(self, path: Path, row_number: int) -> dict[str, Any]:
        regions = self.regions.get(row_number, ())
        return {
            "states": tuple(self.listing.states.get(path) or states_in(regions)),
            "sounds": tuple(self.listing.sounds.get(path) or sounds_in(regions)),
        }

    def _add(
        self, where: str, path: Path, first: Path, row: dict[str, str], fields: dict[str, Any]
    ) -> None:
        """`first` is the row's first file, which stands for the person if it names none."""
        is_given = bool(person := self._person(row))
        if not is_given:
            person = self._own_person(first)
            self._give_fold(person, row["fold"])
            if "person" in self.columns.places:
                self.survey.warn(path, f"{where}: It names no person, so it counts as a new one.")
        self.survey.add(
            path,
            source=row["source"] or fields["extra"].get("device", "").lower() or self._collection,
            person=person,
            person_is_given=is_given or len(self.columns.files) > 1,
            **fields,
        )

    @property
    def _collection(self) -> str:
        return self.listing.path.parent.name

    def _own_person(self, path: Path) -> str:
        return f"{self._collection}-{within(self.listing.path.parent, path.with_suffix(''))}"

    def _person(self, row: dict[str, str]) -> str:
        """Patient 1 of one clinic is not patient 1 of another, so ids carry the folder's name."""
        person, source = row["person"], row["source"]
        if source and (self.listing.is_manifest or person.startswith(f"{source}-")):
            return person
        person = person_id(person)
        return person and f"{self._collection}-{person}"


def _is_diagnosis(heading: str, label: str) -> bool:
    return label == "abnormal" and key_of(heading) not in LABELS
