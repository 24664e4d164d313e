"""Finding the file that a table's cell names, and never one outside the table's folder."""

import re
import unicodedata
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from processing.datasets.dataset import DatasetError
from processing.datasets.survey import Survey, within

OUTSIDE = "It points outside the table's folder."


class Locator:
    def __init__(self, survey: Survey, folder: Path) -> None:
        self._survey = survey
        self._folder = folder
        self._exact = {name: path for path in survey.files if (name := within(folder, path))}

    def find(self, cell: str) -> Path:
        """Raises `DatasetError` unless exactly one file fits."""
        path = self._exact.get(cell) or self._search(cell)
        if path in self._survey.linked and self._folder.resolve() not in path.resolve().parents:
            raise DatasetError(OUTSIDE)
        return path

    def _search(self, cell: str) -> Path:
        parts = [part for part in re.split(r"[\\/]", _folded(cell)) if part not in ("", ".")]
        if ".." in parts:
            raise DatasetError(OUTSIDE)
        whole, ends = self._indexes
        # The cell may hold more folders than the path does here, as on another machine, or fewer.
        longer = (whole.get("/".join(parts[start:])) for start in range(len(parts)))
        found = whole.get("/".join(parts)) or ends.get("/".join(parts))
        found = found or next(filter(None, longer), None)
        if not found:
            raise DatasetError("There is no such file in the table's folder.")
        if len(found) > 1:
            names = " and ".join(self._survey.name(path) for path in found[:2])
            raise DatasetError(f"It could be either of {names}. Give the whole path.")
        return found[0]

    @cached_property
    def _indexes(self) -> tuple[dict[str, list[Path]], dict[str, list[Path]]]:
        """Audio by its whole path, and by each ending of it, with and without the extension."""
        audio = set(self._survey.audio)
        whole, ends = defaultdict(list), defaultdict(list)
        for name, path in self._exact.items():
            if path in audio:
                for spelling in (_folded(name), _folded(name).rpartition(".")[0]):
                    whole[spelling].append(path)
                    while spelling := spelling.partition("/")[2]:
                        ends[spelling].append(path)
        return whole, ends


def _folded(name: str) -> str:
    """Windows ignores case, and macOS stores accents apart from their letters."""
    return unicodedata.normalize("NFC", name).casefold().strip("\"' ")
