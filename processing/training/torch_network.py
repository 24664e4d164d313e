"""The trainable twin of `processing.network`."""

import numpy as np
import torch
from torch import Tensor, nn

from processing.arrays import Floats
from processing.network import DILATIONS, OUTPUTS, STRIDE
from processing.spectrum import BANDS

NEAR_CHANNELS, FAR_CHANNELS = 48, 64


class Layer(nn.Module):
    def __init__(self, inputs: int, outputs: int, taps: int = 3, dilation: int = 1) -> None:
        super().__init__()
        padding = dilation * (taps // 2)
        self.convolution = nn.Conv1d(inputs, outputs, taps, 1, padding, dilation, bias=False)
        self.norm = nn.BatchNorm1d(outputs)

    def forward(self, values: Tensor) -> Tensor:
        return self.norm(self.convolution(values)).relu_()

    def folded(self) -> tuple[Tensor, Tensor]:
        """The kernel and bias that equal the convolution and its normalisation."""
        mean, variance = self.norm.running_mean, self.norm.running_var
        assert mean is not None and variance is not None
        scale = self.norm.weight / torch.sqrt(variance + self.norm.eps)
        return self.convolution.weight * scale[:, None, None], self.norm.bias - mean * scale


class Stack(nn.ModuleList):
    def __init__(self, name: str, channels: int) -> None:
        layers = [Layer(channels, channels, dilation=step) for step in DILATIONS[name]]
        for layer in layers:
            nn.init.constant_(layer.norm.weight, 0.5)
        super().__init__(layers)

    def forward(self, values: Tensor) -> Tensor:
        for layer in self:
            values = values + layer(values)
        return values


class FrameNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Layer(BANDS, NEAR_CHANNELS, taps=5)
        self.near = Stack("near", NEAR_CHANNELS)
        self.down = Layer(STRIDE * NEAR_CHANNELS, FAR_CHANNELS, taps=1)
        self.far = Stack("far", FAR_CHANNELS)
        self.up = nn.Conv1d(FAR_CHANNELS, STRIDE * NEAR_CHANNELS, 1)
        self.late = Stack("late", NEAR_CHANNELS)
        self.head = nn.Conv1d(NEAR_CHANNELS, OUTPUTS, 1)

    def forward(self, inputs: Tensor) -> Tensor:
        """From (batch, BANDS, frames) to (batch, OUTPUTS, frames). STRIDE must divide frames."""
        near = self.near(self.stem(inputs))
        coarse = near.unflatten(2, (-1, STRIDE)).permute(0, 3, 1, 2).flatten(1, 2)
        context = self.up(self.far(self.down(coarse)))
        context = context.unflatten(1, (STRIDE, -1)).permute(0, 2, 3, 1).flatten(2)
        return self.head(self.late(near + context))

    def export(self) -> dict[str, Floats]:
        weights: dict[str, Floats] = {}
        for name, module in self.named_modules():
            if isinstance(module, Layer):
                kernel, bias = module.folded()
            elif module is self.up or module is self.head:
                kernel, bias = module.weight, module.bias
            else:
                continue
            weights[f"{name}.kernel"] = np.array(kernel.detach().numpy().T, order="C")
            weights[f"{name}.bias"] = bias.detach().numpy().copy()
        return weights
