"""What the training of both networks shares."""

from collections.abc import Callable

import torch
from torch import Tensor, nn
from tqdm import trange

from processing.training.networks.optimiser import Optimiser


class Layer(nn.Module):
    def __init__(self, convolution: nn.Conv2d) -> None:
        super().__init__()
        self.convolution = convolution
        self.norm = nn.BatchNorm2d(convolution.out_channels)

    def forward(self, values: Tensor) -> Tensor:
        return self.norm(self.convolution(values)).relu_()

    def folded(self) -> tuple[Tensor, Tensor]:
        """The kernel and bias that equal the convolution and its normalisation."""
        mean, variance = self.norm.running_mean, self.norm.running_var
        assert mean is not None and variance is not None
        scale = self.norm.weight / torch.sqrt(variance + self.norm.eps)
        return self.convolution.weight * scale.view(-1, 1, 1, 1), self.norm.bias - mean * scale


def descend(
    model: nn.Module,
    next_loss: Callable[[], Tensor],
    steps: int,
    peak_rate: float,
    weight_decay: float,
    title: str,
) -> None:
    model.train()
    optimiser = Optimiser(model, steps, peak_rate, weight_decay)
    progress, smoothed = trange(steps, desc=title, mininterval=5), 0.0
    for step in progress:
        loss = next_loss()
        optimiser.step(loss)
        smoothed += (loss.item() - smoothed) / min(step + 1, 100)
        progress.set_postfix(loss=f"{smoothed:.3f}", refresh=False)
    model.eval()
