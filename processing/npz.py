"""Named arrays in one versioned file. Never pickles: those break between library versions."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 1
STARTER_DIR = Path(__file__).parent / "starter"

Place = str | os.PathLike[str] | IO[bytes]
Arrays = Mapping[str, NDArray[Any]]


class ModelError(ValueError):
    """A model or feature file is damaged, or was made for another version of the engine."""


def write_arrays(place: Place, arrays: Mapping[str, Any]) -> None:
    """A path is replaced in one step, so that a crash cannot leave half a file."""
    if not isinstance(place, str | os.PathLike):
        np.savez_compressed(place, format_version=FORMAT_VERSION, **arrays)
        return
    partial = Path(f"{os.fspath(place)}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            write_arrays(file, arrays)
        partial.replace(place)
    finally:
        partial.unlink(missing_ok=True)


def read_arrays(place: Place) -> Arrays:
    try:
        if isinstance(place, str | os.PathLike):
            with Path(place).open("rb") as file:
                return read_arrays(file)
        with np.lib.npyio.NpzFile(place) as archive:
            arrays = dict(archive)
        version = int(arrays.pop("format_version"))
    except ModelError:
        raise
    except (
        *(OSError, EOFError, ValueError, KeyError, TypeError, RuntimeError),
        *(zipfile.BadZipFile, zlib.error),
    ) as error:
        raise ModelError(f"The model file is missing or damaged ({error}).") from error
    if version > FORMAT_VERSION:
        raise ModelError(f"The model file has format {version}. Upgrade Lubdub to read it.")
    return arrays
