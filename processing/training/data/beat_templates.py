"""Altered templates of recorded beats, for the beat networks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from tqdm import trange

from processing.arrays import Floats, Ints
from processing.beats.beat_template import PHASE_EDGES, PHASES, PHASES_A_STATE, beat_template
from processing.beats.spectrum import BANDS
from processing.inference.beat_network import scarcity
from processing.inference.feature_columns import MIN_BEATS
from processing.training.augmentation import devices, murmurs
from processing.training.augmentation.crops import Crop
from processing.training.data.beat_dataset import BeatRecording
from processing.training.data.tracks import UNKNOWN
from processing.training.data.training_data import TRAINING_FOLDS, drawing_weights

# How often each kind of recording is drawn, against the others.
RECIPE = {
    "murmur": 0.25,
    "child": 0.45,
    "adult": 0.26,
    "patient": 0.05,
    "processed": 0.08,
    "finding": 0.16,
    "simulated": 0.14,
}
# A crop may not outlast the noise that augmentations draw on.
MOST_BEATS = 64
SOFT_MURMUR_BEATS = 10
PLACES = (PHASE_EDGES[:-1] + PHASE_EDGES[1:]) / 2
EFFECTS = (
    (0.06, devices.lower_noise_floor),
    (0.5, devices.change_contrast),
    (0.2, devices.add_breathing),
    (0.35, devices.mask_bands),
    (0.2, devices.add_hiss),
    (0.04, devices.control_gain),
    (0.02, devices.gate_noise),
)


@dataclass(frozen=True)
class Templates:
    pictures: Floats
    scarcities: Floats
    labels: Floats
    """Any murmur, a diastolic one and an extra sound, shape (templates, 3). Some are `UNKNOWN`."""
    folds: Ints


def draw_templates(
    recordings: Sequence[BeatRecording], count: int, rng: np.random.Generator
) -> Templates:
    pools = {kind: [s for s in recordings if s.kind == kind] for kind in RECIPE}
    weights = {
        kind: drawing_weights([each.source for each in pool])
        for kind, pool in pools.items()
        if pool
    }
    chances = np.concatenate([own / own.sum() * RECIPE[kind] for kind, own in weights.items()])
    ordered = [recording for pool in pools.values() for recording in pool]
    picks = rng.choice(len(ordered), count, p=chances / chances.sum())
    # A donor of another fold would leak its murmur to the members that must not hear it.
    donors = {fold: [s for s in pools["murmur"] if s.fold == fold] for fold in TRAINING_FOLDS}
    rows = []
    for number in trange(count, desc="Drawing templates", mininterval=5):
        recording = ordered[picks[number]]
        crop = _some_beats(recording, rng)
        own_donors = donors[recording.fold] if recording.is_normal else None
        _alter(crop, own_donors, recording.kind == "adult", rng)
        if UNKNOWN not in (crop.systolic, crop.diastolic):
            power = _misplace_bounds(crop.power.reshape(-1, PHASES, BANDS), rng)
            # Nobody has said when in the beat a patient's murmur falls.
            diastolic = UNKNOWN if recording.kind == "patient" else crop.diastolic
            labels = (max(crop.systolic, crop.diastolic), diastolic, crop.extra_sound[0])
            rows.append((beat_template(power), scarcity(len(power)), labels, recording.fold))
    pictures, scarcities, labels_by_row, folds = (
        np.array(column) for column in zip(*rows, strict=True)
    )
    return Templates(
        pictures, scarcities.astype(np.float32), labels_by_row.astype(np.float32), folds
    )


def _some_beats(recording: BeatRecording, rng: np.random.Generator) -> Crop:
    """Some of the beats, laid end to end so that the frame network's augmentations apply."""
    most = min(len(recording.power), MOST_BEATS)
    brief = rng.random() < 0.6
    beats = np.exp(rng.uniform(np.log(MIN_BEATS), np.log(most))) if brief else 0.8 * most
    beats = max(round(beats), MIN_BEATS)
    first = rng.integers(len(recording.power) - beats + 1)
    power = recording.power[first : first + beats].reshape(-1, BANDS)
    places = np.tile(PLACES, beats)
    extra_sound = UNKNOWN if recording.extra_sound is None else recording.extra_sound
    return Crop(
        power=power / (power.mean() + np.float32(1e-20)),
        states=places.astype(np.intp),
        shares=places % 1,
        scenes=np.zeros(len(power), dtype=np.intp),
        extra_sound=np.full(len(power), extra_sound, dtype=np.float32),
        systolic=int(recording.has_systolic_murmur),
        diastolic=int(recording.diastolic),
        person="",
    )


def _alter(
    crop: Crop, donors: Sequence[BeatRecording] | None, adult: bool, rng: np.random.Generator
) -> None:
    """Only a heart known to have no murmur gets donors, and may be given one."""
    if rng.random() < 0.2:
        devices.brighten(crop, rng)
    if adult and len(crop.power) >= SOFT_MURMUR_BEATS * PHASES and rng.random() < 0.2:
        murmurs.add_soft_rumble(crop, rng)
    elif donors is not None and rng.random() < 0.25:
        murmurs.add_free_murmur(crop, rng, diastolic=rng.random() < 0.35)
    elif donors and rng.random() < 0.08:
        _transplant_murmur(crop, donors[int(rng.integers(len(donors)))], rng)
    if rng.random() < 0.6:
        devices.shift_pitch(crop, rng, 0.15)
    for chance, effect in EFFECTS:
        if rng.random() < chance:
            effect(crop, rng)


def _transplant_murmur(crop: Crop, donor: BeatRecording, rng: np.random.Generator) -> None:
    beats = np.arange(len(crop.power) // PHASES) + rng.integers(len(donor.power))
    power = donor.power[beats % len(donor.power)].reshape(-1, BANDS)
    # The donor takes on the host's frequency response, and sits above the host's floor.
    gains = crop.floor_power / replace(crop, power=power).floor_power
    crop.power += power * gains * 10 ** rng.uniform(0.2, 1)
    crop.systolic, crop.diastolic = int(not donor.diastolic), int(donor.diastolic)


def _misplace_bounds(power: Floats, rng: np.random.Generator) -> Floats:
    """Err as the segmenter does: by a phase or so, and now and then by taking S2 for S1."""
    phases = np.arange(PHASES)
    if rng.random() < 0.6:
        starts = np.cumsum([0, *PHASES_A_STATE[:-1]])
        slips = np.interp(phases, starts, rng.normal(0, 0.6, len(starts)), period=PHASES)
        power = power[:, np.rint(phases + slips).astype(int) % PHASES]
    if rng.random() < 0.02:
        power = power[:, np.rint(np.interp((PLACES + 2) % 4, PLACES, phases)).astype(int)]
    return power
