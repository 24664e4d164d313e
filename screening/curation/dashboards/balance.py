"""What the confirmed, consented recordings cover, and where more are needed."""

from collections import defaultdict
from typing import Any

from django.db.models import Count, F

from processing.datasets.dataset import FOLDS
from processing.promotion.rule import FEWEST_PEOPLE
from processing.vocabulary import Finding
from screening.curation.dashboards.summary_cache import Summary
from screening.curation.selections import DEVICE, trainable
from screening.recordings.choices import AGE_GROUP_CHOICES, FINDING_CHOICES, Device, Site
from screening.review.choices import CONFIRMED_CHOICES

# One person in five is a test person, so with this many the promotion rule can judge the group.
PEOPLE_WANTED = FEWEST_PEOPLE * FOLDS
NEEDED_FINDINGS = (Finding.MURMUR, Finding.NORMAL)
# By filter name: a title, the column, and the values that are wanted even if nobody has sent one.
DIMENSIONS: dict[str, tuple[str, Any, dict[str, Any]]] = {
    "device": ("Device or data set", DEVICE, {Device.PHONE.value: Device.PHONE.label}),
    "site": ("Chest site", F("site"), {s.value: s.label for s in Site if s != Site.OTHER}),
    "age_group": ("Age", F("heart_check__age_group"), AGE_GROUP_CHOICES),
}
TITLES = dict(Device.choices) | dict(Site.choices) | AGE_GROUP_CHOICES | {"": "Not known"}
PEOPLE = Count("heart_check__person", distinct=True)


@Summary
def balance() -> dict[str, Any]:
    by_finding = trainable().values(finding=F("confirmed__finding"))
    counted = {row["finding"]: row for row in by_finding.annotate(n=Count("pk"), people=PEOPLE)}
    findings = [_cell(finding, counted.get(finding)) for finding in CONFIRMED_CHOICES]
    dimensions = [_dimension(name) for name in DIMENSIONS]
    return {
        **trainable().aggregate(recordings=Count("pk"), people=PEOPLE),
        "findings": findings,
        "dimensions": dimensions,
        "needs": _needs(findings, dimensions),
    }


def _cell(finding: str, row: Any) -> dict[str, Any]:
    return {
        "finding": finding,
        "title": str(CONFIRMED_CHOICES[finding]),
        "recordings": row["n"] if row else 0,
        "people": row["people"] if row else 0,
    }


def _dimension(name: str) -> dict[str, Any]:
    title, column, wanted = DIMENSIONS[name]
    table: dict[str, dict[str, Any]] = defaultdict(dict, {value: {} for value in wanted})
    grouped = trainable().values(value=column, finding=F("confirmed__finding"))
    for row in grouped.annotate(n=Count("pk"), people=PEOPLE).order_by("value"):
        table[row["value"]][row["finding"]] = row
    groups = [
        {
            "value": value,
            "title": str(TITLES.get(value, value)),
            "findings": [_cell(finding, rows.get(finding)) for finding in CONFIRMED_CHOICES],
        }
        for value, rows in table.items()
    ]
    return {"name": name, "title": title, "groups": groups}


def _needs(findings: list[Any], dimensions: list[Any]) -> list[dict[str, Any]]:
    """Murmurs first, and the emptiest groups first. A finished data set cannot grow."""
    growing = {value for _, _, wanted in DIMENSIONS.values() for value in wanted}
    growing |= set(Device.values) - {Device.OTHER.value}
    cells = [("Any recording", cell) for cell in findings if cell["finding"] in FINDING_CHOICES] + [
        (f"{dimension['title'].split(' or ')[0]}: {group['title']}", cell)
        for dimension in dimensions
        for group in dimension["groups"]
        for cell in group["findings"]
        if group["value"] in growing and cell["finding"] in NEEDED_FINDINGS
    ]
    cells.sort(key=lambda pair: (pair[1]["finding"] != Finding.MURMUR, pair[1]["people"]))
    return [
        {"group": group, **cell, "wanted": PEOPLE_WANTED}
        for group, cell in cells
        if cell["people"] < PEOPLE_WANTED
    ]
