import pytest
from django.core.files.uploadedfile import SimpleUploadedFile


@pytest.fixture
def send(db, client, heart_wav, work_off):
    """`send(*paths, url=..., **fields)` uploads by the plain form, and gives the analysed check."""
    from screening.recordings.models import Check

    def post(*paths, url="/upload/", client=client, **fields):
        files = [SimpleUploadedFile(p.name, p.read_bytes()) for p in paths or [heart_wav()]]
        response = client.post(url, {"audio": files, **fields})
        assert response.status_code == 302, response.context["form"].errors
        work_off()
        return Check.objects.get(pk=response.url.split("/")[2])

    return post


@pytest.fixture
def murmur_wav(shared):
    return shared / "formats" / "same-sound" / "murmur" / "reference.wav"


@pytest.fixture
def noise_wav(heart_wav):
    """Each call gives other noise."""
    seeds = iter(range(100))
    return lambda: heart_wav(noise=8.0, seed=next(seeds))


@pytest.fixture
def stored_files(settings, tmp_path):
    """What storage holds, in a folder of this test's own."""
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.MEDIA_ROOT.mkdir()
    return lambda: sorted(path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file())
