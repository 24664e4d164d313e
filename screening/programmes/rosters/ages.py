"""An age group from what a roster says: a group, an age or a date of birth."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from dateutil import parser
from dateutil.relativedelta import relativedelta

from processing.datasets.tables.cells import number, word_key
from processing.datasets.tables.spellings import age_group_of
from processing.vocabulary import AgeGroup
from screening.recordings.choices import AGE_GROUP_CHOICES

NEWBORN_DAYS = 28
DAYS_IN = {"y": 365.25, "a": 365.25, "j": 365.25, "m": 30.44, "w": 7, "d": 1}
AGE_WITH_UNIT = re.compile(
    r"([\d.,]+)\s*(y|yo|yrs?|years?|ans?|a[nñ]os?|jahre?|m|mo|months?|w|wks?|weeks?|d|days?)"
    r"\.?( old)?",
    re.IGNORECASE,
)
YEAR_FIRST = re.compile(r"\d{4}[-/. ]|\d{8}$")
# A spreadsheet's date that lost its format: days since this one.
SERIAL_DATE, SERIAL_EPOCH = re.compile(r"\d{5}([.,]\d+)?"), date(1899, 12, 30)
# What fills the parts that a date leaves out, as when only the year is known.
YEAR_ENDS = (datetime(1, 1, 1), datetime(1, 12, 31))


def group_from_age(text: str) -> str | None:
    if found := AGE_WITH_UNIT.fullmatch(text):
        try:
            days = number(found[1]) * DAYS_IN[found[2][0].lower()]
        except ValueError:
            return None
        if days < NEWBORN_DAYS and (days or DAYS_IN[found[2][0].lower()] <= 7):
            return AgeGroup.NEONATE.value
        return age_group_of(str(round(days / DAYS_IN["y"], 3)))
    shown = (
        key for key, label in AGE_GROUP_CHOICES.items() if word_key(str(label)) == word_key(text)
    )
    return age_group_of(text) or next(shown, None)


def day_orders(texts: Iterable[str]) -> tuple[bool, ...]:
    """Whether a column's dates put the day first: both answers, if none of them settles it."""
    pairs = [found for text in texts if (found := re.match(r"(\d\d?)\D+(\d\d?)\D+\d\d", text))]
    day_first = any(int(found[1]) > 12 for found in pairs)
    month_first = any(int(found[2]) > 12 for found in pairs)
    return (True, False) if day_first == month_first else (day_first,)


def groups_from_birth(text: str, orders: tuple[bool, ...], today: date) -> set[str | None]:
    """The group under each way of reading the date. Mostly they agree, and the doubt is moot."""
    if SERIAL_DATE.fullmatch(text):
        births = {SERIAL_EPOCH + timedelta(days=int(text[:5]))}
    else:
        births = _readings(text, (False,) if YEAR_FIRST.match(text) else orders, today)
    return {_group_at(born, today) for born in births if born <= today} or {None}


def _readings(text: str, orders: tuple[bool, ...], today: date) -> set[date]:
    try:
        readings = {
            parser.parse(text, default=default, dayfirst=order, ignoretz=True).date()
            for order in orders
            for default in YEAR_ENDS
        }
    except (ValueError, OverflowError):
        return set()
    if re.search(r"\d{4}", text):
        return readings
    return {each - relativedelta(years=100 * (each > today)) for each in readings}


def _group_at(born: date, today: date) -> str | None:
    if (today - born).days < NEWBORN_DAYS:
        return AgeGroup.NEONATE.value
    return age_group_of(str(relativedelta(today, born).years))
