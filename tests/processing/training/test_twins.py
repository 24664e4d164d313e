"""The NumPy networks that screen give what their PyTorch twins were trained to give."""

import numpy as np
import pytest

from processing.arrays import softmax
from processing.beats.beat_template import PHASES, beat_template
from processing.beats.spectrum import BANDS
from processing.inference import frame_network
from processing.inference.beat_network import scarcity, score_beats

torch = pytest.importorskip("torch")
from processing.training.networks.torch_beat_network import BeatNetwork  # noqa: E402
from processing.training.networks.torch_frame_network import FrameNetwork  # noqa: E402


def with_random_statistics(model):
    """A fresh normalisation changes nothing, and would hide a wrong folding of it."""
    for module in model.modules():
        if isinstance(module, torch.nn.BatchNorm2d):
            module.running_mean.normal_(0, 0.3)
            module.running_var.uniform_(0.5, 2)
            module.bias.data.normal_(0, 0.3)
    return model.eval()


@pytest.mark.parametrize("frames", [3, 30, 300])
def test_the_frame_network_matches_its_twin(frames):
    torch.manual_seed(frames)
    model = with_random_statistics(FrameNetwork())
    levels_db = np.random.default_rng(0).uniform(-15, 60, (frames, BANDS)).astype(np.float32)
    inputs = torch.from_numpy(frame_network.network_input(levels_db).T)[None]
    logits = model(inputs)[0].detach().numpy().T

    found = frame_network.run_network(model.export(), levels_db)
    assert found.states == pytest.approx(softmax(logits[:, :4]), abs=1e-4)
    assert found.scenes == pytest.approx(softmax(logits[:, 4:8]), abs=1e-4)
    assert found.systolic_logits == pytest.approx(logits[:, 8], abs=1e-4)
    assert found.diastolic_logits == pytest.approx(logits[:, 9], abs=1e-4)


@pytest.mark.parametrize("beats", [3, 40])
def test_the_beat_networks_give_the_mean_of_their_twins(beats):
    torch.manual_seed(beats)
    members = [with_random_statistics(BeatNetwork()) for _ in range(3)]
    power = np.random.default_rng(0).lognormal(0, 2, (beats, PHASES, BANDS)).astype(np.float32)
    inputs = torch.from_numpy(beat_template(power))[None], torch.tensor([scarcity(beats)])
    wanted = torch.cat([member(*inputs) for member in members]).mean(dim=0)

    exports = [member.export() for member in members]
    weights = {name: np.stack([each[name] for each in exports]) for name in exports[0]}
    assert score_beats(weights, power) == pytest.approx(wanted.tolist(), abs=1e-4)
