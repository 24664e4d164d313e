"""The only ways in which an untrusted file reaches the decoder.

A file that overruns its cap gets the `AudioError` of any other damaged file.
"""

import atexit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from processing import audio
from screening.core.resource_limits.pool import Cap, CappedPool, Overrun

if TYPE_CHECKING:
    from processing.inference.model import Model
    from processing.results import Screening
    from screening.core.resource_limits.jobs import Heard

Result = TypeVar("Result")
# Over twice what ten minutes of eight channels needs.
MEMORY_BYTES = 2**30
probes = CappedPool(Cap(10, 25, MEMORY_BYTES), preload="processing.audio")
decoders = CappedPool(Cap(25, 60, MEMORY_BYTES), preload="processing.audio")
engines = CappedPool(Cap(25, 30, MEMORY_BYTES), preload="screening.core.resource_limits.jobs")
atexit.register(probes.close)
atexit.register(decoders.close)
atexit.register(engines.close)


def probe(path: Path) -> None:
    _call(probes, audio.probe, path.resolve())


def check_decoder() -> None:
    """Raises whatever a decoder that is badly installed raises."""
    from screening.core.resource_limits.decoder_check import decode_a_tone

    probes.call(decode_a_tone)


def decode(path: Path, rate_hz: int) -> audio.Sound:
    return _call(decoders, audio.decode, path.resolve(), rate_hz)


def published_audio(path: Path) -> bytes:
    from processing.datasets import export

    return _call(decoders, export.published_audio, path.resolve())


def wfdb_audio(header: Path) -> bytes:
    from processing.datasets.formats import wfdb

    return _call(decoders, wfdb.wav_bytes, header.resolve())


def screen_file(path: Path, *, age_group: str | None = None) -> "Screening":
    from processing import pipeline

    return _call(engines, partial(pipeline.screen_file, age_group=age_group), path.resolve())


def hear(
    path: Path, *, copy_rate_hz: int, age_group: str | None, model_key: str, model: "Model"
) -> "Heard":
    from screening.core.resource_limits.jobs import ModelNotHeld, hear_file

    arguments = (path.resolve(), copy_rate_hz, age_group, model_key)
    try:
        return _call(engines, hear_file, *arguments)
    except ModelNotHeld:
        return _call(engines, hear_file, *arguments, model)


def _call(pool: CappedPool, function: Callable[..., Result], *arguments: Any) -> Result:
    try:
        return pool.call(function, *arguments)
    except Overrun as error:
        raise audio.AudioError(audio.Problem.CORRUPT) from error
