"""Batches of augmented crops for the frame network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.frames import Scene
from processing.beats.spectrum import BANDS, relative_levels
from processing.inference.frame_network import network_input
from processing.training.augmentation import devices, murmurs
from processing.training.augmentation.crops import CROP_FRAMES, Crop, cut
from processing.training.data.tracks import UNKNOWN, Track
from processing.training.data.training_data import drawing_weights

# Crops of each kind in a batch.
RECIPE = {
    "murmur": 5,
    "child": 8,
    "adult": 7,
    "simulated heart": 6,
    "recorded noise": 3,
    "simulated noise": 3,
}


@dataclass(frozen=True)
class Batch:
    inputs: Floats
    states: Ints
    scenes: Ints
    extra_sound: Floats
    murmurs: Ints
    """Systolic and diastolic, shape (crops, 2)."""


class Mixer:
    """Draws crops. No recorded murmur keeps its label, so every murmur that it names is simulated.

    The frame network then cannot learn the children's labels by heart, and mislead the forest.
    """

    def __init__(
        self,
        tracks: Sequence[Track],
        seed: int,
        *,
        label_children: bool = False,
        extremes: bool = False,
        rhythms: Floats | None = None,
    ) -> None:
        self.rng, self.rhythms = np.random.default_rng(seed), rhythms
        self.label_children, self.extremes = label_children, extremes
        self.pools: dict[str, list[Track]] = {kind: [] for kind in RECIPE}
        for track in tracks:
            recorded_murmur = track.murmur == 1 and not track.simulated
            unlabelled = replace(track, murmur=UNKNOWN) if recorded_murmur else track
            self.pools[_kind(track)].append(unlabelled)
        if empty := [kind for kind in RECIPE if not self.pools[kind]]:
            raise ValueError(f"The data holds no recording of the kind: {', '.join(empty)}.")
        self.chances = {
            kind: drawing_weights([track.source for track in pool]).cumsum()
            for kind, pool in self.pools.items()
        }

    def batch(self) -> Batch:
        crops = [self.crop(kind) for kind, count in RECIPE.items() for _ in range(count)]
        shape = (len(crops), CROP_FRAMES)
        batch = Batch(
            inputs=np.zeros((len(crops), BANDS, CROP_FRAMES), dtype=np.float32),
            states=np.full(shape, UNKNOWN),
            scenes=np.full(shape, UNKNOWN),
            extra_sound=np.zeros(shape, dtype=np.float32),
            murmurs=np.array([(crop.systolic, crop.diastolic) for crop in crops]),
        )
        for row, crop in enumerate(crops):
            frames = len(crop.power)
            batch.inputs[row, :, :frames] = network_input(relative_levels(crop.power)).T
            batch.states[row, :frames] = crop.states
            batch.scenes[row, :frames] = crop.scenes
            batch.extra_sound[row, :frames] = crop.extra_sound
        return batch

    def crop(self, kind: str) -> Crop:
        track = self._pick(kind)
        crop = cut(track, self.rng, self.rhythms)
        heart = track.scene == Scene.HEART
        if heart and self.rng.random() < 0.2:
            devices.rebalance_sounds(crop, self.rng)
        if heart and self.rng.random() < 0.15:
            devices.vary_beats(crop, self.rng)
        if self.rng.random() < 0.25:
            devices.brighten(crop, self.rng)
        if heart and np.mean(crop.states != UNKNOWN) > 0.7:
            if not track.simulated:  # Those have their findings already.
                self._add_findings(crop, 0.3 if kind == "child" else 0.4)
            if self.extremes and self.rng.random() < 0.22:
                devices.lower_noise_floor(crop, self.rng)
        if track.source == "circor" and not self.label_children:
            # Without its normals, murmurs added to it would teach that its device is a murmur.
            crop.systolic = crop.diastolic = UNKNOWN
        if not heart or self.rng.random() < 0.8:
            self._degrade(crop, heart)
        return crop

    def _add_findings(self, crop: Crop, chance: float) -> None:
        rng = self.rng
        if rng.random() < 0.03:
            murmurs.add_continuous_murmur(crop, rng)
        elif self.extremes and rng.random() < 0.1:
            murmurs.add_loud_murmur(crop, rng, diastolic=rng.random() < 0.2)
        elif rng.random() < chance:
            murmurs.add_murmur(crop, rng, diastolic=False)
        if rng.random() < 0.14:
            murmurs.add_murmur(crop, rng, diastolic=True)
        if rng.random() < 0.06:
            murmurs.add_extra_sound(crop, rng)

    def _degrade(self, crop: Crop, heart: bool) -> None:
        rng = self.rng
        if rng.random() < 0.6:
            devices.shift_pitch(crop, rng, 0.2 if heart else 0.45)
        for chance, effect in (
            (0.15, devices.add_breathing),
            (0.12, devices.reverberate),
            (0.5, devices.change_contrast),
        ):
            if rng.random() < chance:
                effect(crop, rng)
        if rng.random() < 0.3:
            devices.add_background(crop, self._noise(), rng)
        if heart and rng.random() < 0.12:
            devices.interrupt(crop, self._noise(), rng)
        for chance, effect in (
            (0.4, devices.mask_bands),
            (0.25, devices.add_hiss),
            (0.15, devices.control_gain),
            (0.07, devices.gate_noise),
        ):
            if rng.random() < chance:
                effect(crop, rng)

    def _noise(self) -> Track:
        recorded = self.rng.random() < 0.65
        return self._pick("recorded noise" if recorded else "simulated noise")

    def _pick(self, kind: str) -> Track:
        chances = self.chances[kind]
        return self.pools[kind][np.searchsorted(chances, self.rng.random() * chances[-1])]


def _kind(track: Track) -> str:
    if track.scene != Scene.HEART:
        return "recorded noise" if track.scene == Scene.BACKGROUND else "simulated noise"
    if track.simulated:
        return "simulated heart"
    if track.murmur == 1:
        return "murmur"
    return "child" if track.source == "circor" else "adult"
