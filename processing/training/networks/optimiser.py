"""Gradient descent with Muon (Jordan et al., 2024) for the inner kernels and AdamW for the rest.

Muon evens out the directions of each update, and reaches AdamW's loss in far fewer steps.
PyTorch's own takes no convolutions and computes in bfloat16, which most processors emulate.
"""

from pathlib import Path

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
WARM_UP_SHARE = 0.04
LARGEST_GRADIENT = 2.0
# The published polynomial that drives every singular value towards 1, and its rounds.
NEWTON_SCHULZ, ROUNDS = (3.4445, -4.7750, 2.0315), 5
# Makes an update as large as AdamW's, so that both share one rate (Liu et al., 2025).
UPDATE_RMS = 0.2


class Optimiser:
    def __init__(self, model: nn.Module, steps: int, peak_rate: float, weight_decay: float) -> None:
        self.model, self.steps, self.done = model, steps, 0
        self.peak_rate, self.weight_decay = peak_rate, weight_decay
        kernels: list[torch.nn.Parameter] = []
        others: list[torch.nn.Parameter] = []
        for name, values in model.named_parameters():
            inner = name.endswith("weight") and values.ndim > 1 and not name.startswith("head")
            (kernels if inner else others).append(values)
        self.kernels = kernels
        self.momenta = [torch.zeros(len(each), each[0].numel()) for each in kernels]
        self.adam = torch.optim.AdamW(others, weight_decay=weight_decay, fused=True)

    def step(self, loss: Tensor) -> None:
        self.model.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), LARGEST_GRADIENT)
        passed = (self.done + 0.5) / self.steps
        rate = self.peak_rate * min(passed / WARM_UP_SHARE, (1 - passed) / (1 - WARM_UP_SHARE))
        self.adam.param_groups[0]["lr"] = rate
        self.adam.step()
        with torch.no_grad():
            for kernel, momentum in zip(self.kernels, self.momenta, strict=True):
                gradient = kernel.grad.reshape(momentum.shape)
                momentum.lerp_(gradient, 1 - MOMENTUM)
                update = _orthogonal(gradient.lerp(momentum, MOMENTUM)).reshape(kernel.shape)
                kernel.mul_(1 - rate * self.weight_decay)
                kernel.sub_(update, alpha=rate * UPDATE_RMS * max(momentum.shape) ** 0.5)
        self.done += 1

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial")
        state = (self.done, self.model.state_dict(), self.adam.state_dict(), self.momenta)
        torch.save(state, partial)
        partial.replace(path)

    def resume(self, path: Path) -> None:
        self.done, model, adam, self.momenta = torch.load(path, weights_only=True)
        self.model.load_state_dict(model)
        self.adam.load_state_dict(adam)


def _orthogonal(matrix: Tensor) -> Tensor:
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    linear, cubic, quintic = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(ROUNDS):
        gram = matrix @ matrix.T
        factor = torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic)
        matrix = torch.addmm(matrix, factor, matrix, beta=linear)
    return matrix
