import io
import json
import struct
import zipfile
import zlib

import pytest

from processing.datasets import read_dataset
from processing.datasets.archive import extract_zip
from tests.processing.datasets.test_tables import workbook

# The code page of the zip, that of the table as Excel saves it, and two names.
COUNTRIES = [
    ("cp850", "cp1252", "Herzgeräusch", "coração"),
    ("cp437", "cp1252", "niño", "Müller"),
    ("cp852", "cp1250", "šelest", "zdrowy Łukasz"),
    ("cp857", "cp1254", "üfürüm", "sağlam"),
    ("cp866", "cp1251", "шум", "норма"),
    ("cp737", "cp1253", "φύσημα", "καρδιά"),
    ("cp862", "cp1255", "אוושה", "תקין"),
    ("cp720", "cp1256", "نفخة", "طبيعي"),
    ("cp775", "cp1257", "ūžesys", "širdis"),
    ("cp874", "cp874", "เสียงฟู่", "ปกติ"),
    ("gbk", "gbk", "杂音", "正常"),
    ("cp932", "cp932", "心雑音", "正常ソ表"),
    ("cp949", "cp949", "심잡음", "정상"),
    ("cp950", "cp950", "雜音", "正常功"),
]


def windows_zip(page, files, extra=b""):
    class Member(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(page), self.flag_bits

    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            member = Member(name)
            member.extra = extra
            archive.writestr(member, content)
    return buffer


@pytest.mark.parametrize("saved", ["utf-8", "local", "xlsx", "json"])
@pytest.mark.parametrize(("page", "text_page", "first", "second"), COUNTRIES)
def test_a_windows_zip_keeps_its_names(tmp_path, page, text_page, first, second, saved):
    text = f"file,label\n{first}.wav,murmur\n{second}.wav,normal\n"
    records = [{"file": first, "label": "murmur"}, {"file": second, "label": "normal"}]
    table = {
        "utf-8": {"set/t.csv": text},
        "local": {"set/t.csv": text.encode(text_page)},
        "xlsx": {"set/t.xlsx": workbook(text)},
        "json": {"set/t.json": json.dumps(records)},
    }[saved]
    extract_zip(
        windows_zip(page, {f"set/{first}.wav": "", f"set/{second}.wav": ""} | table), tmp_path
    )
    assert {entry.path.stem: entry.label for entry in read_dataset(tmp_path).entries} == {
        first: "murmur",
        second: "normal",
    }


def test_a_name_that_the_zip_also_gives_in_unicode_is_not_guessed(tmp_path):
    field = b"\1" + struct.pack("<I", zlib.crc32("é.wav".encode("cp850"))) + "ė.wav".encode()
    extra = struct.pack("<HH", 0x7075, len(field)) + field
    extract_zip(windows_zip("cp850", {"é.wav": ""}, extra), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["ė.wav"]
