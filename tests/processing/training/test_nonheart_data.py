import numpy as np
import soundfile

from processing.audio import decode
from processing.datasets import read_dataset
from processing.training.data.nonheart_data import gather


def test_packages_become_a_data_set_with_no_heart_and_no_split_takes(tmp_path):
    package = tmp_path / "unpacked" / "game"
    package.mkdir(parents=True)
    rng = np.random.default_rng(0)
    for name, seconds in (("rain", 25), ("step.1", 0.2), ("step.2", 0.3), ("heartbeat", 8)):
        soundfile.write(package / f"{name}.wav", rng.normal(0, 0.1, int(8000 * seconds)), 8000)
    (package / "broken.ogg").write_text("not audio")

    assert gather(package.parent, tmp_path / "out", seed=0) == 4
    entries = read_dataset(tmp_path / "out").entries
    assert sorted((entry.source, entry.person, entry.label) for entry in entries) == [
        *[("everyday", "game-rain", "artifact")] * 2,
        *[("everyday-looped", "game-step", "artifact")] * 2,
    ]
    assert {decode(entry.path).duration_s for entry in entries} == {10}
