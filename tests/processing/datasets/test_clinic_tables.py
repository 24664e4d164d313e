import json

import pytest

from processing.datasets import DatasetError, Skip, read_dataset
from processing.datasets.dataset import NoLabelsError, group_by_kind
from processing.datasets.tables.labels import read_label
from processing.datasets.tables.mapping import MAPPING_FILE, TableMapping, parse_mapping
from processing.datasets.tables.spellings import grade_of, site_of

FILES = ("a.wav", "b.wav", "c.wav", "d.wav")


def read(clinic, table, *fields, **options):
    dataset = read_dataset(clinic(*FILES, files={"t.csv": table}), **options)
    names = fields or ("label",)
    return {e.name[0]: " ".join(getattr(e, name) for name in names) for e in dataset.entries}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S3", ("extra_sound", "", "", "")),
        ("S4 gallop", ("extra_sound", "", "", "")),
        ("mid-systolic click", ("extra_sound", "", "", "")),
        ("PVCs", ("extrasystole", "", "", "")),
        ("Late Systolic Murmur", ("murmur", "late-systolic", "", "")),
        ("early_diastolic_murmur", ("murmur", "early-diastolic", "", "")),
        ("Grade 3/6 pansystolic murmur at the apex", ("murmur", "holosystolic", "III/VI", "")),
        ("II/VI Still's murmur", ("murmur", "", "II/VI", "")),
        ("S3 + systolic murmur", ("murmur", "systolic", "", "")),
        ("Normal S1, S2", ("normal", "", "", "")),
        ("no murmur", ("normal", "", "", "")),
        ("Aortic stenosis", ("abnormal", "", "", "Aortic stenosis")),
    ],
)
def test_a_clinicians_phrase_gives_its_label_timing_and_grade(text, expected):
    assert tuple(vars(read_label(text)).values()) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("no systolic murmur", "possible S3", "S3?", "systolic murmur?", "normal + murmur"),
        *("murmur (-)", "grade 0 murmur", "S1", "1"),
    ],
)
def test_a_denial_or_a_doubt_is_not_read_as_a_finding(text):
    assert read_label(text) is None


def test_sites_and_grades_are_known_as_clinics_write_them():
    words = ("apex", "LLSB", "L.U.S.B.", "RUSB", "Mit", "Aor", "Erb's point", "elbow")
    assert list(map(site_of, words)) == ["MV", "TV", "PV", "AV", "MV", "AV", "Phc", None]
    assert {grade_of(text) for text in ("3.0", "3,0", "III", "3/6", "Grade 3")} == {"III/VI"}
    assert [grade_of(text) for text in ("0", "36", "2-6", "1.6", "-1")] == ["", *[None] * 4]


def test_0_and_1_answer_a_murmur_heading_unless_other_numbers_show_another_code(clinic):
    assert read(clinic, "file,murmur\na,1\nb,0\nc,1.0") == {
        "a": "murmur",
        "b": "normal",
        "c": "murmur",
    }
    assert read(clinic, "file,murmur\na,1\nb,2") == read(clinic, "file,murmur\na,1\nb,-1") == {}


def test_a_timing_or_a_grade_answers_a_murmur_heading(clinic):
    table = "file,murmur\na,Holosystolic\nb,2/6\nc,-\nd,0/6"
    assert read(clinic, table, "label", "murmur_timing", "murmur_grade") == {
        "a": "murmur holosystolic ",
        "b": "murmur  II/VI",
    }


@pytest.mark.parametrize("heading", ["MRN", "ID", "student_id", "Hospital No.", "Child ID", "Name"])
def test_a_person_is_recognised_under_a_clinics_heading(clinic, heading):
    table = f"{heading},file,label\n7,a,normal\n7,b,murmur\n8,c,normal\n8,d,normal"
    dataset = read_dataset(clinic(*FILES, files={"t.csv": table}))
    assert [entry.person for entry in dataset.entries] == ["clinic-7"] * 2 + ["clinic-8"] * 2
    assert dataset.warnings == []


@pytest.mark.parametrize("table", ["file,label\na,normal", "id,file,label\n1,a,normal\n2,a,normal"])
def test_a_table_that_names_nobody_gets_one_warning(clinic, table):
    (warning,) = read_dataset(clinic("a.wav", files={"t.csv": table})).warnings
    assert "both sides of a test" in warning.reason


def test_folders_in_the_clinics_words_are_classes_but_a_subject_called_s3_is_not(clinic):
    folder = clinic("normal/S3/a.wav", "S4/b.wav", "Late systolic murmur/c.wav", "x/S3/d.wav")
    dataset = read_dataset(folder)
    assert {entry.path.stem: entry.label for entry in dataset.entries} == {
        "a": "normal",
        "b": "extra_sound",
        "c": "murmur",
    }
    assert "both sides of a test" in dataset.warnings[0].reason


@pytest.mark.parametrize(
    "table",
    [
        "MRN,apex,RUSB,murmur\n1,a.wav,b.wav,1\n2,,c.wav,0",
        "MRN,apex_file,file Aor,label\n1,a,b,murmur\n2,N/A,c,normal",
        "MRN,apex,RUSB,apex_label,label RUSB\n1,a,b,murmur,murmur\n2,,c,,normal",
    ],
)
def test_a_wide_table_gives_a_recording_for_each_site(clinic, table):
    assert read(clinic, table, "person", "site", "label") == {
        "a": "clinic-1 MV murmur",
        "b": "clinic-1 AV murmur",
        "c": "clinic-2 AV normal",
    }


def test_a_column_for_each_finding_never_makes_a_finding_normal(clinic):
    table = "file,normal,murmur,S3\na,1,0,0\nb,0,0,1\nc,0,0,0\nd,1,1,0"
    assert read(clinic, table) == {"a": "normal", "b": "extra_sound"}


def test_an_unknown_table_is_outlined_and_then_read_through_a_mapping(clinic):
    table = "Sprechstunde\nKind;Aufnahme;Herz;Ort\n7;a;+;oben\n7;b;-;oben\n8;c;;unten"
    with pytest.raises(NoLabelsError) as caught:
        read(clinic, table)
    (outline,) = caught.value.dataset.tables
    assert [(column.heading, column.meaning) for column in outline.columns][:2] == [
        ("Kind", ""),
        ("Aufnahme", "file"),
    ]
    mapping = TableMapping(
        {"kind": "person", "Herz": "label", "Ort": "site"},
        {"label": {"+": "murmur", "-": "normal", "": "normal"}, "site": {"Oben": "AV"}},
    )
    expected = {"a": "clinic-7 murmur AV", "b": "clinic-7 normal AV", "c": "clinic-8 normal "}
    assert read(clinic, table, "person", "label", "site", mapping=mapping) == expected
    clinic(files={MAPPING_FILE: json.dumps(mapping.as_dict())})
    assert read(clinic, table, "person", "label", "site") == expected


def test_mapped_yes_or_no_columns_give_diagnoses(clinic):
    table = "who,first,second,AS,MR\n1,a,b,1,1\n2,c,,0,0\n3,d,,,"
    mapping = TableMapping({"who": "person", "AS": "flag:abnormal", "MR": "flag:abnormal"})
    assert read(clinic, table, "label", "diagnosis", mapping=mapping) == {
        "a": "abnormal AS+MR",
        "b": "abnormal AS+MR",
        "c": "normal ",
    }


@pytest.mark.parametrize(
    "data", [[], {"column": {}}, {"columns": {"x": "colour"}}, {"values": {"label": {"1": []}}}]
)
def test_a_mapping_that_makes_no_sense_is_refused(data):
    with pytest.raises(DatasetError):
        parse_mapping(data)


def test_unlabelled_audio_is_kept_on_request_with_its_person(clinic):
    table = "file,MRN,label\na,7,\nb,7,murmur\nc,7,whooshy"
    assert read(clinic, table) == {"b": "murmur"}
    assert read(clinic, table, "person", "label", unlabelled=True) == {
        "a": "clinic-7 ",
        "b": "clinic-7 murmur",
        "d": "clinic-d ",
    }
    assert read(clinic, "file,MRN\na,7\nb,7", "person", unlabelled=True)["b"] == "clinic-7"


def test_faults_are_grouped_by_kind():
    skips = [Skip(f"{n}.wav", f'Row {n} of t.csv: The site "x{n % 2}" is odd.') for n in range(870)]
    many, one = group_by_kind([Skip("z.wav", "It is empty."), *skips])
    assert (len(many.files), many.other_values, one.files) == (870, ['"x1"'], ["z.wav"])
