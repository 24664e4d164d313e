import numpy as np
import pytest
import soundfile

from processing.datasets.entry import Entry


@pytest.fixture(scope="session")
def hums(tmp_path_factory):
    """24 people on two devices, each recorded twice. Half have a hum, labelled `murmur`."""
    folder = tmp_path_factory.mktemp("hums")
    random, entries = np.random.default_rng(0), []
    for person, take in np.ndindex(24, 2):
        label = ("normal", "murmur")[person % 2]
        hum = (person % 2) * np.sin(np.arange(3000) * 0.6) * random.uniform(0, 0.4, 3000)
        path = folder / f"{person}-{take}.wav"
        soundfile.write(path, hum + random.normal(scale=0.02, size=3000), 2000)
        source = "phone" if person < 12 else "stethoscope"
        entries.append(Entry(path, path.name, source, f"p{person}", label, person % 5))
    rows = [f"{e.name},{e.source},{e.person},{e.label},{e.fold}\n" for e in entries]
    (folder / "manifest.csv").write_text("file,source,subject,label,fold\n" + "".join(rows))
    return entries
