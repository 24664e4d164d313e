"""What a worker's capped process does with an original."""

import time
from dataclasses import dataclass
from pathlib import Path

from processing.audio.decoding import decode_channels
from processing.audio.encode import flac_bytes
from processing.inference.model import Model, starter_model
from processing.pipeline import RATE_HZ, screen_channels
from processing.results import Screening

# Sources with models of their own take turns.
MODELS_HELD = 8
_models: dict[str, Model] = {}


class ModelNotHeld(Exception):
    """A model is megabytes, so it is sent only to a process that asks for it."""


@dataclass(frozen=True)
class Heard:
    screening: Screening
    copy_flac: bytes
    decode_s: float
    engine_s: float


def hear_file(
    path: Path, copy_rate_hz: int, age_group: str | None, model_key: str, model: Model | None = None
) -> Heard:
    """An empty `model_key` means the starter. The file is read once, for both uses."""
    if model is not None:
        if len(_models) >= MODELS_HELD:
            del _models[next(iter(_models))]
        _models[model_key] = model
    if model_key and model_key not in _models:
        raise ModelNotHeld
    started = time.perf_counter()
    channels, copies = decode_channels(path, (RATE_HZ, copy_rate_hz))
    decoded = time.perf_counter()
    model = _models[model_key] if model_key else starter_model()
    screening = screen_channels(channels, model, age_group=age_group)
    engine_s = time.perf_counter() - decoded
    # People must hear the channel that was judged.
    copy = next(each for each in copies if each.channel == screening.channel)
    return Heard(screening, flac_bytes(copy), decoded - started, engine_s)
