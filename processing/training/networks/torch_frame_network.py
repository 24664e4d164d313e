"""The trainable twin of `processing.inference.frame_network`.

Its convolutions are 2-D, one row high: stored with channels last, those train a third faster.
"""

import numpy as np
import torch
from torch import Tensor, nn

from processing.arrays import Floats
from processing.beats.spectrum import BANDS
from processing.inference.frame_network import DILATIONS, OUTPUTS, STRIDE
from processing.training.networks.torch_layers import Layer

NEAR_CHANNELS, FAR_CHANNELS = 40, 56


def _layer(inputs: int, outputs: int, taps: int = 3, dilation: int = 1) -> Layer:
    padding = (0, dilation * (taps // 2))
    return Layer(nn.Conv2d(inputs, outputs, (1, taps), 1, padding, dilation, bias=False))


class Stack(nn.ModuleList):
    def __init__(self, name: str, channels: int) -> None:
        layers = [_layer(channels, channels, dilation=step) for step in DILATIONS[name]]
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
        self.stem = _layer(BANDS, NEAR_CHANNELS, taps=5)
        self.near = Stack("near", NEAR_CHANNELS)
        self.down = _layer(STRIDE * NEAR_CHANNELS, FAR_CHANNELS, taps=1)
        self.far = Stack("far", FAR_CHANNELS)
        self.up = nn.Conv2d(FAR_CHANNELS, STRIDE * NEAR_CHANNELS, 1)
        self.late = Stack("late", NEAR_CHANNELS)
        self.head = nn.Conv2d(NEAR_CHANNELS, OUTPUTS, 1)

    def forward(self, inputs: Tensor) -> Tensor:
        """From (batch, BANDS, frames) to (batch, OUTPUTS, frames). STRIDE must divide frames."""
        near = self.near(
            self.stem(inputs[:, :, None].contiguous(memory_format=torch.channels_last))
        )
        context = self.up(self.far(self.down(_regroup(near, STRIDE * NEAR_CHANNELS))))
        return self.head(self.late(near + _regroup(context, NEAR_CHANNELS)))[:, :, 0]

    def export(self) -> dict[str, Floats]:
        weights: dict[str, Floats] = {}
        for name, module in self.named_modules():
            if isinstance(module, Layer):
                kernel, bias = module.folded()
            elif module is self.up or module is self.head:
                kernel, bias = module.weight, module.bias
            else:
                continue
            weights[f"{name}.kernel"] = np.array(kernel.detach().numpy()[:, :, 0].T, order="C")
            weights[f"{name}.bias"] = bias.detach().numpy().copy()
        return weights


def _regroup(values: Tensor, channels: int) -> Tensor:
    """Trade frames for channels, or channels for frames."""
    return values.permute(0, 2, 3, 1).reshape(len(values), 1, -1, channels).permute(0, 3, 1, 2)
