"""Turning the rows of a table of recordings into entries."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from processing.datasets.dataset import FOLDS, DatasetError, Skip
from processing.datasets.entry import StateSpan
from processing.datasets.locating import Locator
from processing.datasets.stamp import checksum
from processing.datasets.survey import Survey, within
from processing.datasets.tables.cells import whole_number
from processing.datasets.tables.columns import CODED, Columns
from processing.datasets.tables.spellings import known
from processing.results import HeartSound

LABEL_ADVICE = "Use normal, murmur, extra_sound, extrasystole, artifact or abnormal."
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

    def read(self, rows: list[tuple[int, list[str]]]) -> None:
        values = [self.columns.values(cells) for _, cells in rows]
        for row in values:
            row["source"] = unicodedata.normalize("NFKC", row["source"]).lower().rstrip(".")
            self._give_fold(self._person(row), row["fold"])
        for (row_number, cells), row in zip(rows, values, strict=True):
            self._read_row(f"Row {row_number} of {self.listing.path.name}", row, cells)

    def _give_fold(self, person: str, text: str) -> None:
        if (fold := whole_number(text)) is not None and 0 <= fold < FOLDS:
            self.survey.give_fold(person, fold)

    def _read_row(self, where: str, row: dict[str, str], cells: list[str]) -> None:
        try:
            if not row["file"]:
                raise DatasetError("It names no file.")
            path = self.listing.locator.find(row["file"])
        except DatasetError as error:
            # A table above the folder being read also lists recordings that were not asked for.
            if self.listing.path.is_relative_to(self.survey.root):
                file = row["file"][:MAX_QUOTED_CHARACTERS] or self.survey.name(self.listing.path)
                self.survey.skipped.append(Skip(file, f"{where}: {error}"))
            return
        text = row[self.columns.label_column][:MAX_QUOTED_CHARACTERS]
        label, checksums = self.columns.label(text), self.listing.checksums
        if label is None:
            fault = f'The label "{text}" is not known.' if text else "It has no label."
            self.survey.skip(path, f"{where}: {fault} {LABEL_ADVICE}")
        elif checksums is not None and checksums.get(path) != checksum(path):
            self.survey.skip(path, "It does not match its checksum, so it is damaged or changed.")
        else:
            self._add(where, path, label, row, self.columns.extra(cells))

    def _add(
        self, where: str, path: Path, label: str, row: dict[str, str], extra: dict[str, str]
    ) -> None:
        fields = {name: known(row[name]) for name in ("diagnosis", "licence", "credit")}
        fields["murmur_timing"] = known(row["murmur_timing"]).lower()
        for name, parse in CODED.items():
            text = known(row[name])
            fields[name] = (text and parse(text)) or ""
            if text and not fields[name]:
                extra[name] = text
                what = f'The {name.replace("_", " ")} "{text[:MAX_QUOTED_CHARACTERS]}"'
                self.survey.warn(path, f"{where}: {what} is not known, and is left empty.")
        if not (person := self._person(row)):
            person = self._own_person(path)
            self._give_fold(person, row["fold"])
            if "person" in self.columns.places:
                self.survey.warn(path, f"{where}: It names no person, so it counts as a new one.")
        self.survey.add(
            path,
            source=row["source"] or extra.get("device", "").lower() or self._collection,
            person=person,
            label=label,
            states=tuple(self.listing.states.get(path, ())),
            sounds=tuple(self.listing.sounds.get(path, ())),
            extra=extra,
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
        # A spreadsheet turns 007 into 7, or into 7.0, without being asked.
        person = re.sub(r"^0*(\d+)(?:[.,]0)?$", r"\1", " ".join(known(person).casefold().split()))
        return person and f"{self._collection}-{person}"
