"""What the training of both networks shares."""

from collections.abc import Callable

import torch
from torch import Tensor, nn
from tqdm import trange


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
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=weight_decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, peak_rate, total_steps=steps, pct_start=0.08, anneal_strategy="linear"
    )
    progress, smoothed = trange(steps, desc=title, mininterval=5), 0.0
    for step in progress:
        loss = next_loss()
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0)
        optimiser.step()
        schedule.step()
        smoothed += (loss.item() - smoothed) / min(step + 1, 100)
        progress.set_postfix(loss=f"{smoothed:.3f}", refresh=False)
    model.eval()
