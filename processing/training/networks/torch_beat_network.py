"""The trainable twin of one beat network, and its gradient descent."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from processing.arrays import Floats
from processing.beats.beat_template import LAYERS
from processing.inference.beat_network import STRIDES, BeatScores
from processing.training.data.beat_templates import Templates
from processing.training.data.tracks import UNKNOWN
from processing.training.networks.torch_layers import Layer, descend

WIDTH, HIDDEN = 20, 48
BATCH, PEAK_RATE, WEIGHT_DECAY = 64, 8e-3, 0.1
OUTPUT_WEIGHTS = torch.tensor([1, 0.3, 0.5])


class BeatNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = _layer("first", LAYERS, WIDTH, (4, 5))
        # Convolutions alone would not know systole from diastole, or a rumble from a hiss.
        self.places = nn.Parameter(0.3 * torch.randn(16, 8, WIDTH))
        self.second = _layer("second", WIDTH, 2 * WIDTH, (3, 3))
        self.third = _layer("third", 2 * WIDTH, 2 * WIDTH, (3, 3))
        self.hidden = nn.Linear(4 * WIDTH + 1, HIDDEN)
        self.head = nn.Linear(HIDDEN, len(BeatScores._fields))

    def forward(self, pictures: Tensor, scarcities: Tensor) -> Tensor:
        values = self.first(pictures.permute(0, 3, 1, 2)) + self.places.permute(2, 0, 1)
        values = self.third(self.second(values))
        pooled = torch.hstack([values.mean(dim=(2, 3)), values.amax(dim=(2, 3))])
        pooled = functional.dropout(pooled, 0.1, self.training)
        return self.head(self.hidden(torch.hstack([pooled, scarcities[:, None]])).relu())

    def export(self) -> dict[str, Floats]:
        parts = {name: getattr(self, name).folded() for name in STRIDES}
        parts |= {"hidden": (self.hidden.weight, self.hidden.bias)}
        parts |= {"head": (self.head.weight, self.head.bias)}
        tensors = {"places": self.places.data}
        for name, (kernel, bias) in parts.items():
            tensors |= {f"{name}.kernel": kernel.movedim(0, -1), f"{name}.bias": bias}
        return {name: np.array(each.detach().numpy(), order="C") for name, each in tensors.items()}


def fit_member(examples: Templates, without_fold: int, steps: int) -> BeatNetwork:
    model = BeatNetwork()
    allowed = torch.from_numpy(np.flatnonzero(examples.folds != without_fold))
    columns = [
        torch.from_numpy(c) for c in (examples.pictures, examples.scarcities, examples.labels)
    ]

    def loss() -> Tensor:
        chosen = allowed[torch.randint(len(allowed), (BATCH,))]
        pictures, scarcities, labels = (column[chosen] for column in columns)
        return functional.binary_cross_entropy_with_logits(
            model(pictures, scarcities), 0.005 + 0.99 * labels, OUTPUT_WEIGHTS * (labels != UNKNOWN)
        )

    descend(model, loss, steps, PEAK_RATE, WEIGHT_DECAY, f"Murmurs, without fold {without_fold}")
    return model


def _layer(name: str, inputs: int, outputs: int, kernel: tuple[int, int]) -> Layer:
    return Layer(nn.Conv2d(inputs, outputs, kernel, STRIDES[name], padding=1, bias=False))
