"""What the frame network says of each 20 ms of sound. Segmentation starts from this."""

from dataclasses import dataclass
from enum import IntEnum

from processing.arrays import Floats


class Scene(IntEnum):
    """What a frame mostly holds."""

    HEART = 0
    BACKGROUND = 1
    RUBBING = 2
    NOTHING = 3


@dataclass(frozen=True)
class Frames:
    """What the network hears, one row a frame."""

    states: Floats
    scenes: Floats
    systolic_logits: Floats
    diastolic_logits: Floats
    extra_sound: Floats

    @property
    def heart(self) -> Floats:
        return self.scenes[:, Scene.HEART]
