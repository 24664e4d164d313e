"""Gradient descent for the frame network."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional
from tqdm import tqdm

from processing.beats.frames import Scene
from processing.beats.semi_markov import DIASTOLE, SYSTOLE
from processing.inference import frame_network
from processing.training.data.batches import Batch, Mixer
from processing.training.data.tracks import UNKNOWN
from processing.training.networks.optimiser import Optimiser
from processing.training.networks.torch_frame_network import FrameNetwork

WEIGHT_DECAY = 0.05
# Making a batch takes a third as long as learning from it, so each block of batches is used twice.
BATCHES_A_BLOCK, PASSES = 100, 2


def fit(
    model: FrameNetwork,
    mixer: Mixer,
    steps: int,
    peak_rate: float,
    title: str,
    checkpoint: Path | None = None,
) -> None:
    """A run that is resumed from its checkpoint ends with the weights of an unbroken one."""
    optimiser = Optimiser(model, steps, peak_rate, WEIGHT_DECAY)
    if checkpoint and checkpoint.exists():
        optimiser.resume(checkpoint)
    seed = int(mixer.rng.integers(2**31))
    model.train()
    with tqdm(total=steps, initial=optimiser.done, desc=title, mininterval=5) as progress:
        while optimiser.done < steps:
            mixer.rng = np.random.default_rng([seed, optimiser.done])
            left, losses = steps - optimiser.done, []
            batches = [mixer.batch() for _ in range(min(BATCHES_A_BLOCK, left))]
            for batch in (batches * PASSES)[:left]:
                loss = _loss(model(torch.from_numpy(batch.inputs)), batch)
                optimiser.step(loss)
                losses.append(loss.item())
            if checkpoint:
                optimiser.save(checkpoint)
            progress.set_postfix(loss=f"{np.mean(losses[: len(batches)]):.3f}", refresh=False)
            progress.update(len(losses))
    model.eval()


def _loss(logits: Tensor, batch: Batch) -> Tensor:
    states, scenes = torch.from_numpy(batch.states), torch.from_numpy(batch.scenes)
    state_logits, scene_logits = (
        logits[:, frame_network.STATE_OUTPUTS],
        logits[:, frame_network.SCENE_OUTPUTS],
    )
    extra_sound = torch.from_numpy(batch.extra_sound)
    annotated = (states != UNKNOWN) & (extra_sound != UNKNOWN)
    loss = functional.cross_entropy(state_logits, states, ignore_index=UNKNOWN)
    loss += 0.5 * functional.cross_entropy(scene_logits, scenes, ignore_index=UNKNOWN)
    loss += 2 * functional.binary_cross_entropy_with_logits(
        logits[:, frame_network.EXTRA_OUTPUT][annotated],
        extra_sound[annotated],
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
