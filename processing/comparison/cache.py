"""Feature rows kept between runs, by the content of the audio and the behaviour of the method."""

import hashlib
import sqlite3
from pathlib import Path

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.comparison.plan import ComparisonError
from processing.methods.method import Method

FILE_NAME = "features-1.sqlite3"
BUSY_TIMEOUT_S = 30


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def method_key(method: Method) -> str:
    """Holds the features of a fixed sound, so that changed code or libraries retire old rows."""
    time_s = np.arange(5 * method.rate_hz) / method.rate_hz
    beats = np.exp(-40 * (time_s % 0.8)) + np.exp(-50 * ((time_s - 0.3) % 0.8))
    noise = np.random.default_rng(0).normal(scale=0.01, size=len(time_s))
    samples = 0.5 * beats * np.sin(2 * np.pi * 60 * time_s) + noise
    row = method.extract(Sound(samples.astype(np.float32), method.rate_hz))
    described = " ".join([method.version(), *method.feature_names, *(f"{x:.4g}" for x in row)])
    return f"{method.name}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"


class FeatureCache:
    """With no folder, nothing outlives the run."""

    def __init__(self, folder: Path | None) -> None:
        try:
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(
                folder / FILE_NAME if folder else ":memory:", BUSY_TIMEOUT_S, isolation_level=None
            )
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                "CREATE TABLE IF NOT EXISTS rows "
                "(method TEXT, audio TEXT, row BLOB, cpu_s REAL, PRIMARY KEY (method, audio))"
            )
        except (OSError, sqlite3.Error) as error:
            raise ComparisonError(
                f"The feature cache in {folder} cannot be opened ({error}). It is safe to delete."
            ) from error

    def get(self, method: str, audio: str) -> tuple[Floats, float] | None:
        query = "SELECT row, cpu_s FROM rows WHERE method = ? AND audio = ?"
        found = self._database.execute(query, (method, audio)).fetchone()
        return (np.frombuffer(found[0], "<f8"), found[1]) if found else None

    def put(self, method: str, audio: str, row: Floats, cpu_s: float) -> None:
        values = (method, audio, row.astype("<f8").tobytes(), cpu_s)
        self._database.execute("INSERT OR REPLACE INTO rows VALUES (?, ?, ?, ?)", values)

    def close(self) -> None:
        self._database.close()
