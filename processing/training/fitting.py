"""Gradient descent for the frame network."""

import copy
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional
from torch.optim.swa_utils import update_bn
from tqdm import trange

from processing import network
from processing.decoding.semi_markov import DIASTOLE, SYSTOLE
from processing.network import Scene
from processing.training.batches import Batch, Mixer
from processing.training.torch_network import FrameNetwork
from processing.training.tracks import UNKNOWN

WEIGHT_DECAY = 0.05
NORM_BATCHES = 60


def fit(
    start: FrameNetwork, mixer: Mixer, steps: int, peak_rate: float, title: str
) -> FrameNetwork:
    model = copy.deepcopy(start).train()
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, peak_rate, total_steps=steps, pct_start=0.08, anneal_strategy="linear"
    )
    progress, smoothed = trange(steps, desc=title, mininterval=5), 0.0
    for step in progress:
        batch = mixer.batch()
        loss = _loss(model(torch.from_numpy(batch.inputs)), batch)
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
        optimiser.step()
        schedule.step()
        smoothed += (loss.item() - smoothed) / min(step + 1, 100)
        progress.set_postfix(loss=f"{smoothed:.3f}", refresh=False)
    return model.eval()


def average(models: Sequence[FrameNetwork], mixer: Mixer) -> FrameNetwork:
    """Networks tuned from one start can be averaged: an ensemble at the price of one."""
    mean = copy.deepcopy(models[0])
    with torch.no_grad():
        for target, *sources in zip(*(m.parameters() for m in (mean, *models)), strict=True):
            target.copy_(torch.stack(sources).mean(dim=0))
    update_bn((torch.from_numpy(mixer.batch().inputs) for _ in range(NORM_BATCHES)), mean)
    return mean.eval()


def _loss(logits: Tensor, batch: Batch) -> Tensor:
    states, scenes = torch.from_numpy(batch.states), torch.from_numpy(batch.scenes)
    state_logits, scene_logits = logits[:, network.STATE_OUTPUTS], logits[:, network.SCENE_OUTPUTS]
    annotated = states != UNKNOWN
    loss = functional.cross_entropy(state_logits, states, ignore_index=UNKNOWN)
    loss += 0.5 * functional.cross_entropy(scene_logits, scenes, ignore_index=UNKNOWN)
    loss += functional.binary_cross_entropy_with_logits(
        logits[:, network.EXTRA_OUTPUT][annotated], torch.from_numpy(batch.extra_sound)[annotated]
    )
    # A murmur label belongs to the whole crop: it is scored on the mean over its phase of the beat.
    heart = scene_logits.detach().softmax(dim=1)[:, Scene.HEART]
    heart = heart * ((scenes == Scene.HEART) | (scenes == UNKNOWN))
    heard = state_logits.detach().softmax(dim=1) * heart[:, None]
    outputs = ((network.SYSTOLIC_OUTPUT, SYSTOLE, 0.7), (network.DIASTOLIC_OUTPUT, DIASTOLE, 0.5))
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
