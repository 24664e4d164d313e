import io
import stat
import zipfile

import pytest

from processing.datasets import DatasetError
from processing.datasets.archive import extract_zip


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def files_in(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_zip_unpacks_with_progress_and_can_be_run_again(tmp_path):
    data = zipped({"set/": "", "set/Zoë.wav": "1", "set\\b\\c.wav": "2"})
    steps = []
    for _ in range(2):
        assert extract_zip(io.BytesIO(data), tmp_path, progress=lambda *s: steps.append(s)) == []
    assert files_in(tmp_path) == {"set/Zoë.wav": b"1", "set/b/c.wav": b"2"}
    assert steps == [(1, 2), (2, 2)] * 2


def test_a_name_in_unmarked_utf8_keeps_its_letters(tmp_path):
    extract_zip(io.BytesIO(zipped({"ZoXX": "1"}).replace(b"ZoXX", "Zoë".encode())), tmp_path)
    assert files_in(tmp_path) == {"Zoë": b"1"}


@pytest.mark.parametrize(
    "name",
    ["../out", "a/../../out", "..\\out", "{}/out", "C:\\out", "door/out", "good/x", "x" * 300],
)
def test_nothing_is_written_outside_the_folder_and_the_rest_unpacks(tmp_path, name):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "door").symlink_to(tmp_path)
    name = name.format(tmp_path)
    skipped = extract_zip(io.BytesIO(zipped({"good": "1", name: "2"})), tmp_path / "in")
    assert [skip.file for skip in skipped] == [name]
    assert files_in(tmp_path) == {"in/good": b"1"}


def test_links_are_not_made(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    (skip,) = extract_zip(io.BytesIO(zipped({link: ".."})), tmp_path)
    assert "link" in skip.reason
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("limit", [{"max_bytes": 2**20}, {"max_files": 1}])
def test_a_zip_over_a_limit_is_refused_before_anything_is_written(tmp_path, limit):
    with pytest.raises(DatasetError, match="The limit is 1"):
        extract_zip(io.BytesIO(zipped({"a": "1", "b": bytes(2**21)})), tmp_path, **limit)
    assert not any(tmp_path.iterdir())


def test_a_member_that_understates_its_size_leaves_nothing_behind(tmp_path):
    data = zipped({"a": bytes(2**21), "b": "1"}).replace((2**21).to_bytes(4, "little"), b"\5\0\0\0")
    assert [skip.file for skip in extract_zip(io.BytesIO(data), tmp_path, max_bytes=99)] == ["a"]
    assert files_in(tmp_path) == {"b": b"1"}


def test_a_file_that_is_not_a_zip_says_so(tmp_path):
    with pytest.raises(DatasetError, match="not a zip"):
        extract_zip(io.BytesIO(b"RIFF"), tmp_path)
