"""Gradient descent for the frame network."""

import torch
from torch import Tensor
from torch.nn import functional

from processing.beats.frames import Scene
from processing.beats.semi_markov import DIASTOLE, SYSTOLE
from processing.inference import frame_network
from processing.training.data.batches import Batch, Mixer
from processing.training.data.tracks import UNKNOWN
from processing.training.networks.torch_frame_network import FrameNetwork
from processing.training.networks.torch_layers import descend

WEIGHT_DECAY = 0.05


def fit(model: FrameNetwork, mixer: Mixer, steps: int, peak_rate: float, title: str) -> None:
    def loss() -> Tensor:
        batch = mixer.batch()
        return _loss(model(torch.from_numpy(batch.inputs)), batch)

    descend(model, loss, steps, peak_rate, WEIGHT_DECAY, title)


def _loss(logits: Tensor, batch: Batch) -> Tensor:
    states, scenes = torch.from_numpy(batch.states), torch.from_numpy(batch.scenes)
    state_logits, scene_logits = (
        logits[:, frame_network.STATE_OUTPUTS],
        logits[:, frame_network.SCENE_OUTPUTS],
    )
    annotated = states != UNKNOWN
    loss = functional.cross_entropy(state_logits, states, ignore_index=UNKNOWN)
    loss += 0.5 * functional.cross_entropy(scene_logits, scenes, ignore_index=UNKNOWN)
    loss += functional.binary_cross_entropy_with_logits(
        logits[:, frame_network.EXTRA_OUTPUT][annotated],
        torch.from_numpy(batch.extra_sound)[annotated],
    )
    # A murmur label belongs to the whole crop: it is scored on the mean over its phase of the beat.
    heart = scene_logits.detach().softmax(dim=1)[:, Scene.HEART]
    heart = heart * ((scenes == Scene.HEART) | (scenes == UNKNOWN))
    heard = state_logits.detach().softmax(dim=1) * heart[:, None]
    outputs = (
        (frame_network.SYSTOLIC_OUTPUT, SYSTOLE, 0.7),
        (frame_network.DIASTOLIC_OUTPUT, DIASTOLE, 0.5),
    )
    for labels, (output, state, weight) in zip(
        torch.from_numpy(batch.murmurs.T), outputs, strict=True
    ):
        weights = heard[:, state] + 1e-4
        pooled = (logits[:, output] * weights).sum(dim=1) / weights.sum(dim=1)
        known = labels != UNKNOWN
        errors = functional.binary_cross_entropy_with_logits(
            pooled[known], 0.01 + 0.98 * labels[known], reduction="sum"
        )
        loss += weight * errors / known.sum().clamp(min=12)
    return loss
