import re
from datetime import date, datetime
from html import unescape
from io import BytesIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from screening.programmes.rosters import ages
from screening.review.patients.patient_uploads import start_check
from tests.screening.programmes.rows import enrol
from tests.screening.review import case_rows

HEADER = "Reference,Name,Group,Age,Consent,Training consent\n"
CLEAN = HEADER + "017,Zoë Müller,5B,12,yes,yes\n18,Ade,5B,9,no,\n"
EXPECTED = [
    ("017", "Zoë Müller", "5B", "adolescent", True, True, "to_screen"),
    ("18", "Ade", "5B", "child", False, False, "declined"),
]


def workbook():
    book, file = openpyxl.Workbook(), BytesIO()
    year = date.today().year
    for row in (
        ["Name:", "Hill School"],
        [],
        ["Student ID", "First name", "Surname", "Class", "Date of birth", "Consent", "Research"],
        ["017", "Zoë", "Müller", "5B", datetime(year - 14, 1, 2), True, "✓"],
        [18.0, "Ade", None, "5B", datetime(year - 9, 1, 2), False],
        ["Total", 2],
    ):
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.fixture
def send(team_api):
    def post(content, **fields):
        data = content.encode() if isinstance(content, str) else content
        file = SimpleUploadedFile("roster", data)
        return team_api("post", "roster/", {"file": file} | fields, multipart=True)

    return post


def lines(programme):
    columns = ("reference", "name", "group", "age_group", "consent", "consent_to_training", "stage")
    return list(programme.patients.order_by("sort_key", "created_at").values_list(*columns))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(HEADER, f"Hill School\n\n{HEADER.upper()}")
        .replace(",", ";")
        .encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n\r\n").encode("utf-16"),
        workbook(),
    ],
    ids=["clean", "title-semicolons-cp1252", "tabs-utf16", "xlsx"],
)
def test_a_roster_reads_the_same_however_it_is_saved_and_twice_adds_nobody(
    content, send, programme
):
    assert send(content).json()["problems"] == []
    assert send(content).json()["unchanged"] == 2
    assert lines(programme) == EXPECTED
    assert [each.consent_records.count() for each in programme.patients.all()] == [1, 1]


def test_a_doubtful_row_is_reported_and_the_rest_are_imported(send, programme):
    rows = [
        "1,A,9,maybe",
        "2,B,old,yes",
        ",C,9,yes",
        "1.23E+11,D,9,",
        "5,E,9,",
        "5,F,9,",
        "6,G, H,9,yes",
    ]
    answer = send("\n".join(["Ref,Name,Age,Consent", *rows])).json()
    assert sorted(each["place"] for each in answer["problems"]) == ["2", "3", "4", "5", "7", "8"]
    assert lines(programme) == [("5", "E", "", "child", None, False, "no_consent")]
    assert send("no,headings\n1,2").json()["code"] == "bad_roster"


@pytest.mark.parametrize(
    ("text", "others", "groups"),
    [
        ("2014-03-09", [], {"adolescent"}),
        ("03/09/2014", [], {"adolescent", "child"}),
        ("03/09/2014", ["25/01/2014"], {"child"}),
        ("03/09/2014", ["01/25/2014"], {"adolescent"}),
        ("03/09/2018", [], {"child"}),
        ("9 Mar 60", [], {"adult"}),
        ("41707", [], {"adolescent"}),
        ("2014", [], {"adolescent", "child"}),
        ("2026-05-20", [], {"neonate"}),
        ("2031-01-01", [], {None}),
        ("12", [], {None}),
    ],
)
def test_a_date_of_birth_gives_every_group_that_it_could_mean(text, others, groups):
    assert (
        ages.groups_from_birth(text, ages.day_orders([text, *others]), date(2026, 6, 1)) == groups
    )


def test_an_age_may_have_a_unit():
    given = ["8 months", "3 weeks", "12 years", "0 years", "Teenager, 12 to 17", "200"]
    groups = ["infant", "neonate", "adolescent", "infant", "adolescent", None]
    assert list(map(ages.group_from_age, given)) == groups


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("same", [("School-A 017", "adult")]),
        ("different", [("School-A 017", "adolescent"), ("school-a 17", "adult")]),
    ],
)
def test_a_near_match_changes_nothing_until_it_is_answered(
    answer, expected, programme, screener, client_for, send
):
    enrol(programme, "School-A 017", age_group="adolescent")
    content = b"Reference,Age\nschool-a 17,30\n"
    assert send(content).json()["code"] == "near_match"
    assert (
        send(content, preview=True).json()["near_matches"][0]["known_reference"] == "School-A 017"
    )

    client, url = client_for(screener), reverse("programmes:import", args=[programme.pk])
    preview = client.post(url, {"file": SimpleUploadedFile("a.csv", content)}).text
    rows = unescape(re.search(r'name="rows" value="(.*?)"', preview)[1])
    assert "Is it the same person?" in client.post(url, {"rows": rows}).text
    assert programme.patients.get().age_group == "adolescent"
    assert client.post(url, {"rows": rows, "2": answer}).status_code == 302
    assert sorted(programme.patients.values_list("reference", "age_group")) == expected


def test_a_file_withdraws_consent_but_overrules_no_refusal_and_renames_nobody(send, programme):
    enrol(programme, "1", consent=False)
    enrol(programme, "2", to_training=True)
    enrol(programme, "3", name="Ade Bello", age_group="child")
    answer = send("Ref,Name,Age,Consent\n1,,,yes\n2,,,no\n3,Someone Else,40,yes\n").json()
    assert [each["place"] for each in answer["problems"]] == ["2", "4"]
    assert [each[3:6] for each in lines(programme)] == [
        ("", False, False),
        ("", False, False),
        ("child", True, False),
    ]


def test_adding_one_person_asks_about_a_near_match_too(programme, team_api):
    enrol(programme, "A-017")
    codes = [
        team_api("post", "patients/", given).json().get("code")
        for given in (
            {"reference": "a 17"},
            {"reference": "A-017", "is_different": True},
            {"reference": "a 17", "is_different": True},
        )
    ]
    assert codes == ["near_match", "reference_taken", None]


def test_my_patients_move_in_with_their_checks_and_consents(programme, clinician, client_for):
    enrol(programme, "bed 2")
    fields = {"age_group": "adult", "consent_to_training": True}
    checks = [
        start_check(clinician=clinician, fields=fields | {"reference": f"Bed {n}"}) for n in (1, 2)
    ]
    case_rows.site(checks[0], "murmur")
    url = reverse("programmes:move_patients", args=[programme.pk])
    client_for(clinician).post(url, {"person": [each.person_id for each in checks]})
    moved = programme.patients.get(reference="Bed 1")
    assert (moved.heart_check, moved.age_group, moved.is_flagged) == (checks[0], "adult", True)
    assert checks[0].consents.get().withdrawn_at is None
    assert [each.reference for each in clinician.people.all()] == ["Bed 2"]


def test_the_api_moves_only_the_callers_own_patients(programme, clinician, readers, team_api):
    own, others = (
        start_check(clinician=each, fields={"reference": "Bed 1", "age_group": "adult"}).person
        for each in (clinician, readers[-1])
    )
    listed = team_api("get", "my-patients/", user=clinician).json()["results"]
    assert listed == [{"id": str(own.pk), "reference": "Bed 1"}]
    refused = team_api("post", "my-patients/", {"people": [own.pk, others.pk]}, clinician)
    assert refused.status_code == 404 and not programme.patients.exists()
    moved = team_api("post", "my-patients/", {"people": [own.pk]}, clinician)
    assert moved.json() == {"count": 1, "left": []} and programme.patients.get().person == own


def test_the_same_name_in_another_class_is_asked_about_where_names_are_references(send, programme):
    send("Name,Class,Age\nSam Lee,1A,6")
    second = "Name,Class,Age,Consent\nSam Lee,9B,15,yes"
    assert send(second).json()["code"] == "near_match"
    assert send(second, different=["2"]).json()["added"] == 1
    assert send(second).json()["unchanged"] == 1
    assert send("Name,Class,Age\nSam Lee,2A,7", same=["2"]).json()["changed"] == 1
    assert [line[:5] for line in lines(programme)] == [
        ("Sam Lee", "Sam Lee", "2A", "child", None),
        ("Sam Lee (9B)", "Sam Lee", "9B", "adolescent", True),
    ]


def test_a_pupil_named_sum_is_no_footer(send, programme):
    send("First name,Surname,Age\nSum,Wong,9\nSum,,1 pupil")
    assert [line[1] for line in lines(programme)] == ["Sum Wong"]
