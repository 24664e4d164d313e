import csv
from datetime import timedelta
from io import BytesIO, StringIO
from math import isnan

import pytest
from django.utils import timezone
from pypdf import PdfReader
from scipy.stats import binomtest, quantile_test

from screening.programmes.referrals.history import add_event, refer_patient
from screening.programmes.reports.intervals import clustered_share, median_of, share
from tests.screening.programmes.rows import enrol, screen
from tests.screening.review import case_rows


@pytest.mark.parametrize(("count", "total"), [(0, 5), (3, 10), (7, 7), (120, 4000)])
def test_a_share_has_wilsons_interval(count, total):
    figure = share(count, total)
    assert (figure.low, figure.high) == pytest.approx(
        tuple(binomtest(count, total).proportion_ci(method="wilson")), abs=1e-9
    )


@pytest.mark.parametrize("size", [6, 7, 20, 501])
def test_a_median_has_the_exact_interval(size):
    figure, values = median_of(range(size)), list(range(size))
    assert (figure.low, figure.high) == tuple(quantile_test(values).confidence_interval())
    assert isnan(median_of(values[:5]).low)


def test_failures_that_come_from_few_people_widen_the_interval():
    spread, bunched = clustered_share([(1, 4)] * 20), clustered_share([(4, 4)] * 5 + [(0, 4)] * 15)
    assert spread.value == bunched.value and bunched.high > spread.high + 0.1


def test_the_report_counts_each_step_the_same_in_every_form(
    programme, clinician, screener, readers, team_api
):
    enrol(programme, "unasked", consent=None)
    enrol(programme, "absent", group="B")
    people = {
        name: enrol(programme, name) for name in ("clear", "cleared", "waiting", "true", "false")
    }
    programme.members.create(user=readers[0])
    checked_at = timezone.now() - timedelta(days=10)
    screen(people["clear"], "normal", "artifact", uploader=screener)
    for name, finding in (
        ("cleared", "normal"),
        ("waiting", ""),
        ("true", "murmur"),
        ("false", "murmur"),
    ):
        case = screen(people[name], "murmur", uploader=screener, screened_at=checked_at).cases.get()
        for reader in (clinician, readers[0]) if finding else ():
            case_rows.read(case, reader, finding)
    for name, result in (("true", "abnormal"), ("false", "normal")):
        referral = refer_patient(patient=people[name], actor=screener)
        add_event(referral=referral, kind="result", result=result, actor=clinician)

    report = team_api("get", "report/").json()

    def counts(section):
        return [(line["count"], line["of"]) for line in report[section]["lines"]]

    assert counts("funnel") == [(7, None), (6, 7), (5, 6), (4, 5), (2, 4), (2, 2), (1, 2)]
    assert (counts("flags"), counts("screeners")) == ([(2, 3), (1, 2), (0, None)], [(1, 6)])
    review, echo = report["waits"]["lines"]
    assert (review["count"], echo["value"]) == (3, 10) and "Not yet reviewed: 1" in report["waits"][
        "note"
    ]
    assert team_api("get", "report/?group=B").json()["funnel"]["lines"][0]["count"] == 1

    rows = list(csv.DictReader(StringIO(team_api("get", "report.csv").content.decode("utf-8-sig"))))
    assert [rows[3][name] for name in ("key", "value", "low")] == ["flagged", "0.8", "0.3755"]
    pdf = PdfReader(BytesIO(team_api("get", "report.pdf").content)).pages[0].extract_text()
    assert "4 of 5" in pdf and "37.6% to 96.4%" in pdf
