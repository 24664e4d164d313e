"""The engine's front end and frame network, packed for the browser's live feedback.

The browser listens by itself, so no sound leaves a phone until its owner keeps it.
"""

import base64
import json
from functools import cache
from typing import Any

import numpy as np

from processing.arrays import Floats
from processing.beats import spectrum
from processing.beats.frames import Scene
from processing.inference import frame_network


@cache
def listener_json() -> str:
    basis, band_weights = spectrum.transforms()
    weights = {
        name: _bytes(array) if name.endswith("kernel") else _floats(array)
        for name, array in frame_network.starter_weights().items()
        if name.endswith(("kernel", "bias"))
    }
    listener = {
        "frontEnd": {
            "hop": spectrum.HOP,
            "floorQuantile": spectrum.FLOOR_QUANTILE,
            "residueRatio": spectrum.RESIDUE_RATIO,
            "rangeDb": [spectrum.LOWEST_DB, spectrum.HIGHEST_DB],
        },
        "network": {
            "dilations": frame_network.DILATIONS,
            "stride": frame_network.STRIDE,
            "firstState": frame_network.STATE_OUTPUTS.start,
            "firstScene": frame_network.SCENE_OUTPUTS.start,
            "scenes": [scene.name.lower() for scene in Scene],
        },
        "arrays": {"basis": _floats(basis), "bands": _floats(band_weights), **weights},
    }
    return json.dumps(listener)


def _floats(array: Floats) -> dict[str, Any]:
    return {"shape": array.shape, "data": base64.b64encode(array.astype("<f4").tobytes()).decode()}


def _bytes(array: Floats) -> dict[str, Any]:
    """A quarter of the download, with one scale for each output channel."""
    scales = np.maximum(np.abs(array).max(axis=(0, 1)), 1e-9) / 127
    data = base64.b64encode(np.rint(array / scales).astype(np.int8).tobytes()).decode()
    return {"shape": array.shape, "data": data, "scales": [float(f"{s:.5g}") for s in scales]}
