"""WFDB records: a text header that describes signals, and files that hold their bare samples."""

import io
import re
import tempfile
import wave
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from processing.audio import MAX_BYTES, AudioError, Problem
from processing.audio.limits import check_length, check_shape
from processing.audio.readers.containers import SUFFIXES
from processing.datasets.dataset import Dataset, DatasetError, Skip
from processing.progress import Progress, no_progress

HEADER_SUFFIX = ".hea"
MAX_HEADER_BYTES = 2**16
DEFAULT_RATE_HZ = 250
SIGNAL_FORMAT = re.compile(r"(\d{1,3})(?:x([1-9]\d{0,3}))?(?::(\d{1,9}))?(?:\+(\d{1,9}))?", re.A)
HEART_SOUND = re.compile(r"(?i)pcg|phono|sound|steth|audio|mic")
ECG = re.compile(r"(?i)e[ck]g|^(ml)?i{1,3}$|^v\d$|^av[rlf]$")
# How each of the plain formats stores a sample, and the stored value of zero.
PLAIN = {16: ("<i2", 0), 32: ("<i4", 0), 61: (">i2", 0), 80: ("u1", 128), 160: ("<u2", 32768)}
FLAC_FORMATS = (508, 516, 524)
BITS = {8: 16, 16: 16, 24: 24, 32: 32, 61: 16, 80: 8, 160: 16, 212: 12, 508: 8, 516: 16, 524: 24}
DAMAGED = "The WFDB header is damaged."


@dataclass(frozen=True)
class Signal:
    file: str
    format: int
    samples_per_frame: int
    skew: int
    offset: int
    description: str


def is_record(header: Path) -> bool:
    """PhysioNet 2016 and CirCor have headers too, which only describe their WAV files."""
    try:
        signals = _read_header(header)[2]
    except DatasetError:
        return True
    return not any(Path(signal.file).suffix.lower() in SUFFIXES for signal in signals)


def wav_bytes(header: Path) -> bytes:
    """The record's heart sound, sample for sample. Raises `DatasetError` or `AudioError`."""
    frame_rate_hz, frames, signals = _read_header(header)
    signal = _heart_sound(signals)
    rate_hz = round(frame_rate_hz * signal.samples_per_frame)
    check_shape(rate_hz, 1)
    if signal.format not in BITS:
        raise DatasetError(f"WFDB format {signal.format} cannot be read. Convert it to format 16.")
    samples = _samples(header, signal, [each for each in signals if each.file == signal.file])
    samples = samples[: frames * signal.samples_per_frame or None]
    check_length(len(samples) / rate_hz, rate_hz)
    bits = BITS[signal.format]
    # The lowest value marks a sample that is missing.
    is_missing = samples == -(2 ** (bits - 1))
    if is_missing.all():
        raise AudioError(Problem.HEADER_ONLY)
    samples[is_missing] = np.median(samples[~is_missing])
    width = 2 if bits <= 16 else 4
    with wave.open(buffer := io.BytesIO(), "wb") as file:
        file.setparams((1, width, rate_hz, 0, "NONE", ""))
        file.writeframes((samples << (8 * width - bits)).astype(f"i{width}").tobytes())
    return buffer.getvalue()


@contextmanager
def as_audio(
    dataset: Dataset,
    convert: Callable[[Path], bytes] = wav_bytes,
    scratch: str | Path | None = None,
    progress: Progress = no_progress,
) -> Iterator[Dataset]:
    """The data set with a temporary WAV file for each WFDB record, or else a skip."""
    entries, skipped = [], list(dataset.skipped)
    with tempfile.TemporaryDirectory(dir=scratch, prefix="wfdb-") as folder:
        for at, entry in enumerate(dataset.entries):
            if entry.path.suffix.lower() != HEADER_SUFFIX:
                entries.append(entry)
                continue
            progress("Converting WFDB records", at, len(dataset.entries))
            try:
                (path := Path(folder, f"{at}.wav")).write_bytes(convert(entry.path))
                entries.append(replace(entry, path=path))
            except (DatasetError, AudioError) as error:
                skipped.append(Skip(entry.name, str(error)))
        yield replace(dataset, entries=entries, skipped=skipped)


def _read_header(path: Path) -> tuple[float, int, list[Signal]]:
    """The frame rate, the number of frames or else 0, and the signals."""
    try:
        with path.open("rb") as file:
            text = file.read(MAX_HEADER_BYTES).decode("utf-8-sig", "replace")
        lines = [line.split() for line in text.splitlines()]
        (name, count, *rest), *specs = [line for line in lines if line and line[0][0] != "#"]
        rate_hz = float(re.split("[/(]", rest[0])[0]) if rest else DEFAULT_RATE_HZ
        frames = int(rest[1]) if rest[1:] else 0
        signals = [] if "/" in name else [_signal(spec) for spec in specs[: int(count)]]
    except (OSError, ValueError, IndexError) as error:
        raise DatasetError(DAMAGED) from error
    if "/" in name:
        raise DatasetError("It is a WFDB record of several segments. List the segments instead.")
    if not (signals and frames >= 0 and 0 < rate_hz < 1e9):
        raise DatasetError(DAMAGED)
    return rate_hz, frames, signals


def _signal(spec: list[str]) -> Signal:
    if not (match := SIGNAL_FORMAT.fullmatch(spec[1])):
        raise ValueError("not a signal's format")
    code, per_frame, skew, offset = (int(group or 0) for group in match.groups())
    return Signal(spec[0], code, per_frame or 1, skew, offset, " ".join(spec[8:]))


def _heart_sound(signals: list[Signal]) -> Signal:
    named = [signal for signal in signals if HEART_SOUND.search(signal.description)]
    others = [signal for signal in signals if not ECG.search(signal.description)]
    if named or len(others) == 1:
        return (named or others)[0]
    raise DatasetError("No signal of this WFDB record is described as a heart sound, such as PCG.")


def _samples(header: Path, signal: Signal, in_file: list[Signal]) -> NDArray[np.int32]:
    """The signals of one file take turns, frame by frame."""
    data = _signal_bytes(header, signal.file)
    place = next(at for at, each in enumerate(in_file) if each is signal)
    per_frame = signal.samples_per_frame
    if signal.format in FLAC_FORMATS:
        samples = _flac_channel(data, place)[signal.offset :] >> (32 - BITS[signal.format])
    else:
        widths = [each.samples_per_frame for each in in_file]
        flat = _unpack(data[in_file[0].offset :], signal.format)
        frames = flat[: len(flat) - len(flat) % sum(widths)].reshape(-1, sum(widths))
        samples = frames[:, sum(widths[:place]) :][:, :per_frame].flatten()
    if signal.format == 8:
        samples = samples.cumsum().clip(-32767, 32767).astype(np.int32)
    return samples[signal.skew * per_frame :]


def _signal_bytes(header: Path, name: str) -> bytes:
    try:
        path = (header.parent / name).resolve()
        if path.parent != header.resolve().parent or not path.is_file():
            raise FileNotFoundError
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise DatasetError("Its WFDB signal file is not beside the header.") from error
    if len(data) > MAX_BYTES:
        raise AudioError(Problem.TOO_LARGE)
    return data


def _unpack(data: bytes, code: int) -> NDArray[np.int32]:
    if code == 8:
        return np.frombuffer(data, "i1").astype(np.int32)
    if code in PLAIN:
        kind, zero = PLAIN[code]
        return (
            np.frombuffer(data, kind, len(data) // np.dtype(kind).itemsize).astype(np.int32) - zero
        )
    padded = np.frombuffer(data + bytes(-len(data) % 3), "u1")
    low, middle, high = padded.reshape(-1, 3).T.astype(np.int32)
    if code == 24:
        values = low | middle << 8 | high << 16
    else:
        # Format 212 packs two samples into three bytes, with their top bits in the middle one.
        values = np.column_stack([low | (middle & 15) << 8, high | (middle >> 4) << 8]).ravel()
    sign = 1 << (BITS[code] - 1)
    return ((values ^ sign) - sign)[: len(data) * 8 // BITS[code]].astype(np.int32)


def _flac_channel(data: bytes, channel: int) -> NDArray[np.int32]:
    try:
        if not data.startswith(b"fLaC"):
            raise AudioError(Problem.CORRUPT)
        with soundfile.SoundFile(io.BytesIO(data)) as file:
            if file.frames * file.channels > MAX_BYTES // 2:
                raise AudioError(Problem.TOO_LARGE)
            return np.array(file.read(dtype="int32", always_2d=True)[:, channel])
    except (soundfile.SoundFileError, IndexError) as error:
        raise AudioError(Problem.CORRUPT) from error
