import io
import unicodedata

import openpyxl
import pytest

from processing.datasets import DatasetError, read_dataset

RECORDINGS = ("audio/one.wav", "audio/Zoë.m4a", "three.flac")
CLEAN = """file,label,person,site,age_group,notes
audio/one.wav,normal,7,AV,child,quiet room
audio/Zoë.m4a,murmur,7,MV,child,
three.flac,extra_sound,p2,,adult,
"""
EXPECTED = [
    ("audio/one.wav", "normal", "clinic-7", "AV", "child", {"notes": "quiet room"}),
    ("audio/Zoë.m4a", "murmur", "clinic-7", "MV", "child", {}),
    ("three.flac", "extra_sound", "clinic-p2", "", "adult", {}),
]


def workbook(text):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for line in ["Spring clinic", "", *text.splitlines()]:
        sheet.append([None, *(int(cell) if cell.isdigit() else cell for cell in line.split(","))])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SAVED = {
    **{
        code: CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
    },
    **{code: CLEAN.encode(code) for code in ("cp1252", "mac_roman", "cp850")},
    **{f"separator {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " , ")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n\n,,,\n")},
    "title": "sep=;\nSpring clinic, by file and label\n\n" + CLEAN.replace(",", ";"),
    "quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.splitlines()),
    "capitals": CLEAN.upper().replace("QUIET ROOM", "quiet room"),
    "headers": CLEAN.replace("file,label,person,site", "File Name,Class,Patient ID,Location:"),
    "spellings": CLEAN.replace("extra_sound", "Extra heart sound").replace("MV", "Mitral"),
    "ages": CLEAN.replace("age_group", "Age (years)").replace("child", "6").replace("adult", "40"),
    "numbers": CLEAN.replace("normal,7", "normal,007").replace("murmur,7", "murmur,7.0"),
    "missing values": CLEAN.replace("p2,,", "p2,N/A,"),
    "Windows paths": CLEAN.replace("audio/", "C:\\Users\\me\\clinic\\audio\\"),
    "bare names": CLEAN.replace("audio/", "").replace(".wav", "").replace(".m4a", ""),
    "macOS accents": unicodedata.normalize("NFD", CLEAN),
    "twice over": CLEAN + CLEAN,
    "workbook": workbook(CLEAN),
}


def labels(dataset):
    return {entry.name: entry.label for entry in dataset.entries}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(clinic, way):
    name = "labels.xlsx" if way == "workbook" else "labels.csv"
    folder = clinic(*RECORDINGS, files={name: SAVED[way]})
    for dataset in (read_dataset(folder), read_dataset(folder / name), read_dataset(folder.parent)):
        assert (dataset.layout, dataset.skipped, dataset.warnings) == ("table", [], [])
        assert [
            (e.name.removeprefix("clinic/"), e.label, e.person, e.site, e.age_group, e.extra)
            for e in dataset.entries
        ] == EXPECTED


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("b.wav,murmer", 'Row 3 of t.csv: The label "murmer" is not known'),
        ("b.wav,murmur?", "not known"),
        ("b.wav,not normal", "not known"),
        ("b.wav,1", "not known"),
        ("b.wav", "no label"),
        ('b.wav,"sort of', "not known"),
        ("b.wav,normal\nb.wav,murmur", "both normal and murmur"),
        ("b.wav,normal\ngone.wav,normal", "no such file"),
        ("b.wav,normal\n,normal", "names no file"),
        ("", "no table lists it"),
    ],
)
def test_a_bad_row_is_skipped_with_its_reason_and_stops_nothing(clinic, row, reason):
    table = f'file,label\na.wav,normal\n{row}\nc.wav,"murmur"\n'
    dataset = read_dataset(clinic("a.wav", "b.wav", "c.wav", files={"t.csv": table}))
    assert labels(dataset).items() >= {"a.wav": "normal", "c.wav": "murmur"}.items()
    (skip,) = dataset.skipped
    assert reason in skip.reason
    assert skip.file not in labels(dataset)


@pytest.mark.parametrize(
    "cell", ["../private.wav", "..\\private.wav", "{}/private.wav", "link.wav"]
)
def test_a_table_cannot_point_outside_its_folder(clinic, tmp_path, cell):
    table = f"file,label\n{cell.format(tmp_path)},normal\na.wav,normal"
    folder = clinic("a.wav", "../private.wav", files={"t.csv": table})
    (folder / "link.wav").symlink_to(tmp_path / "private.wav")
    for dataset in (read_dataset(folder), read_dataset(tmp_path)):
        assert [entry.path for entry in dataset.entries] == [folder / "a.wav"]


def test_a_name_that_fits_two_files_is_not_guessed(clinic):
    dataset = read_dataset(clinic("x/a.wav", "y/a.wav", files={"t.csv": "file,label\na,normal"}))
    assert not dataset.entries
    assert "either of x/a.wav and y/a.wav" in dataset.skipped[0].reason


def test_yes_and_no_are_labels_only_under_a_murmur_heading(clinic):
    for heading, expected in (("Murmur?", {"a.wav": "murmur", "b.wav": "normal"}), ("label", {})):
        folder = clinic("a.wav", "b.wav", files={"t.csv": f"file,{heading}\na,Yes\nb,no"})
        assert labels(read_dataset(folder)) == expected


def test_two_columns_need_no_header(clinic):
    dataset = read_dataset(clinic("a.wav", "b.wav", files={"t.txt": "a.wav\tNormal\nb\tmurmur"}))
    assert labels(dataset) == {"a.wav": "normal", "b.wav": "murmur"}


def test_one_stray_byte_does_not_spoil_the_rest_of_a_utf8_table(clinic):
    table = "file,label,diagnosis\na,murmur,Sténose\nb,normal,".encode() + b"\x96"
    dataset = read_dataset(clinic("a.wav", "b.wav", files={"t.csv": table}))
    assert dataset.entries[0].diagnosis == "Sténose"


def test_spellings_of_a_source_and_a_fold_do_not_split_them(clinic):
    table = "file,label,source,fold\na,normal,Phone,3.0\nb,normal,PHONE.,3E+00"
    dataset = read_dataset(clinic("a.wav", "b.wav", files={"t.csv": table}))
    assert [(entry.source, entry.fold) for entry in dataset.entries] == [("phone", 3)] * 2


def test_an_unknown_site_is_reported_and_the_recording_kept(clinic):
    dataset = read_dataset(clinic("a.wav", files={"t.csv": "file,label,site\na,normal,elbow"}))
    assert [(entry.site, entry.extra) for entry in dataset.entries] == [("", {"site": "elbow"})]
    assert '"elbow" is not known' in dataset.warnings[0].reason


def test_a_person_has_one_fold_whatever_the_rows_say(clinic):
    table = "file,label,person,fold\na,normal,x,\nb,normal,x,4\nc,normal,x,1"
    dataset = read_dataset(clinic("a.wav", "b.wav", "c.wav", files={"t.csv": table}))
    assert [entry.fold for entry in dataset.entries] == [4, 4, 4]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"t.csv": "file,colour\na.wav,red"}, r"t\.csv: No row names both"),
        ({"t.csv": "file,label,Label\na.wav,normal,murmur"}, "Two columns are named"),
        ({"t.xls": b"\xd0\xcf\x11\xe0"}, "Save it as xlsx"),
        ({"t.xlsx": workbook(CLEAN)[:900]}, "workbook is damaged"),
        ({}, "no labels"),
    ],
)
def test_a_folder_with_no_readable_labels_says_why(clinic, files, cause):
    with pytest.raises(DatasetError, match=cause):
        read_dataset(clinic("a.wav", files=files))


def people_and_warnings(clinic, first, second):
    table = f"file;label;person\na;normal;{first}\nb;normal;{second}"
    dataset = read_dataset(clinic("a.wav", "b.wav", files={"t.csv": table}))
    return [entry.person for entry in dataset.entries], [each.reason for each in dataset.warnings]


@pytest.mark.parametrize(
    "cell",
    ["1,001", "1\u202f001", "1'001", "1,001.00", "1 001,00", "01001", "1.001E+03", "\uff11001"],
)
def test_a_number_format_does_not_make_another_person(clinic, cell):
    assert people_and_warnings(clinic, 1001, cell) == (["clinic-1001"] * 2, [])


@pytest.mark.parametrize("cell", ["10,01", "100,1", "1-001", "0,001,001", "p1,001", "1001.5"])
def test_an_id_that_no_number_format_writes_is_kept(clinic, cell):
    assert people_and_warnings(clinic, 1001, cell) == (["clinic-1001", f"clinic-{cell}"], [])


@pytest.mark.parametrize(
    ("cell", "doubt"), [("1.001", "count as two people"), ("1.00E+03", "was rounded")]
)
def test_an_id_that_may_be_another_persons_is_kept_with_a_warning(clinic, cell, doubt):
    people, (warning,) = people_and_warnings(clinic, 1001, cell)
    assert len(set(people)) == 2
    assert cell in warning and doubt in warning


def test_a_formulas_error_does_not_join_the_rows_that_show_it(clinic):
    people, warnings = people_and_warnings(clinic, "#REF!", "#REF!")
    assert people == ["clinic-a", "clinic-b"]
    assert ["names no person" in each for each in warnings] == [True, True]
