import pytest

from tests.processing.audio.audio_files import plain, thumps


@pytest.fixture
def clinic(tmp_path):
    """A function that fills a folder: a name alone is a recording, and a dict gives contents."""
    folder = tmp_path / "clinic"
    folder.mkdir()
    recording = plain(thumps(4000, 0.5), 4000)

    def fill(*recordings, files=None):
        for name, content in (dict.fromkeys(recordings, recording) | (files or {})).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return fill
