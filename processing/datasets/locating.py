"""Finding the file that a table's cell names, and never one outside the table's folder."""

import re
import unicodedata
from collections import defaultdict
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from processing.datasets.dataset import DatasetError
from processing.datasets.survey import Survey, within

OUTSIDE = "It points outside the table's folder."
# Any of a record's files stands for the record.
WFDB_SUFFIX = re.compile(r"(?i)\.(dat|mat|hea)$")
ADDRESS = re.compile(r"(?i)[a-z][a-z0-9+-]+://|/?(data/(upload|local-files)|storage-data)/")
# Label Studio serves local files, and uploads kept in a bucket, through these parameters.
PATH_PARAMETER = re.compile(r"[?&](?:d|filepath)=([^&]*)")
# Label Studio puts eight hexadecimal digits before the name of an upload, or once a whole UUID.
UPLOAD_PREFIX = re.compile(r"^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}-|^[0-9a-f]{8}-")


def path_in_address(cell: str) -> str:
    """The path that a web or bucket address names. Any other cell is given back."""
    if not ADDRESS.match(cell):
        return cell
    parameter = PATH_PARAMETER.search(cell)
    return unquote(parameter[1] if parameter else cell.partition("?")[0])


class Locator:
    def __init__(self, survey: Survey, folder: Path) -> None:
        self._survey = survey
        self._folder = folder
        self._exact = {name: path for path in survey.files if (name := within(folder, path))}

    def find(self, cell: str) -> Path:
        """Raises `DatasetError` unless exactly one file fits."""
        exact = None if WFDB_SUFFIX.search(cell) else self._exact.get(cell)
        path = exact or self._search(cell)
        if path in self._survey.linked and self._folder.resolve() not in path.resolve().parents:
            raise DatasetError(OUTSIDE)
        return path

    def _search(self, cell: str) -> Path:
        address = path_in_address(cell)
        found = self._fitting(cell) or self._fitting(address) or self._uploaded(cell)
        found = found or self._fitting(WFDB_SUFFIX.sub("", address))
        if not found:
            raise DatasetError("There is no such file in the table's folder.")
        if len(found) > 1:
            names = " and ".join(self._survey.name(path) for path in found[:2])
            raise DatasetError(f"It could be either of {names}. Give the whole path.")
        return found[0]

    def _fitting(self, cell: str) -> list[Path] | None:
        parts = [part for part in re.split(r"[\\/]", _folded(cell)) if part not in ("", ".")]
        if ".." in parts:
            raise DatasetError(OUTSIDE)
        whole, ends = self._indexes
        # The cell may hold more folders than the path does here, as on another machine, or fewer.
        tails = ["/".join(parts[start:]) for start in range(len(parts))]
        found = [whole.get("/".join(parts)), ends.get("/".join(parts)), *map(whole.get, tails)]
        return next(filter(None, found), None)

    def _uploaded(self, cell: str) -> list[Path] | None:
        """An upload loses its folders, and Label Studio also changes its name."""
        name = _folded(path_in_address(cell)).rpartition("/")[2]
        if not (UPLOAD_PREFIX.match(name) or ADDRESS.match(cell)):
            return None
        return self._uploads.get(name) or self._uploads.get(UPLOAD_PREFIX.sub("", name))

    @cached_property
    def _uploads(self) -> dict[str, list[Path]]:
        """Audio by its name, and by what Django, and so Label Studio, makes of that."""
        audio, by_name = set(self._survey.audio), defaultdict(list)
        for path in filter(audio.__contains__, self._exact.values()):
            name = _folded(path.name)
            for spelling in {name, re.sub(r"[^-\w.]", "", name.replace(" ", "_"))}:
                by_name[spelling].append(path)
        return by_name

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
