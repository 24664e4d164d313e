"""Reading a roster file as people save it. A row that is in doubt is reported, never guessed."""

import re
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from processing.datasets.dataset import DatasetError
from processing.datasets.tables.cells import word_key
from processing.datasets.tables.spellings import known
from processing.datasets.tables.table_files import Table, find_tables
from screening.core.refusal import Refusal
from screening.programmes.models import Patient
from screening.programmes.rosters import ages, columns
from screening.review.patients.references import tidy_reference

MAX_FILE_BYTES = 10 * 2**20
MAX_ROWS = 20_000
# How a spreadsheet shows a long number once it has dropped its last digits.
ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
FOOTERS = {"total", "totals", "grandtotal", "sum", "count"}


@dataclass(frozen=True)
class Row:
    place: str
    """Where it is in the file: "12", or "2:12" on a workbook's second table."""
    reference: str
    name: str = ""
    group: str = ""
    age_group: str = ""
    contact: str = ""
    consent: bool | None = None
    consent_to_training: bool | None = None


@dataclass(frozen=True)
class Problem:
    place: str
    reason: str


@dataclass
class RosterFile:
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class RowError(Exception):
    """Its message says what to mend."""


def read_roster(path: Path) -> RosterFile:
    if path.stat().st_size > MAX_FILE_BYTES:
        message = _("This file is too large. The limit is %d MB.") % (MAX_FILE_BYTES >> 20)
        raise Refusal("too_large", message, status=413)
    if not path.stat().st_size:
        raise Refusal("bad_roster", _("This file is empty. Save the list again, as xlsx or CSV."))
    roster = RosterFile()
    for number, table in enumerate(_tables(path), start=1):
        _read_table(table, f"{number}:" if number > 1 else "", roster)
    if not roster.rows and not roster.problems:
        raise Refusal("bad_roster", _("The roster has headings, but nobody under them."))
    roster.notes = list(dict.fromkeys(roster.notes))
    return roster


def _tables(path: Path) -> list[Table]:
    """A title such as "Name: St Mary's" is no header, so one known heading is the last resort."""
    try:
        for least in (2, 1):
            if tables := list(find_tables(path, partial(columns.is_header, least=least))):
                return tables
    except DatasetError as error:
        raise Refusal("bad_roster", str(error)) from error
    message = _("No row has a heading “Reference” or “Name”. Add headings above the first person.")
    raise Refusal("bad_roster", message)


def _read_table(table: Table, prefix: str, roster: RosterFile) -> None:
    places = columns.places_in(table.header)
    room = MAX_ROWS - len(roster.rows) - len(roster.problems)
    lines = list(islice(table.cells(), room + 1))
    if len(lines) > room:
        message = _("A file may hold %s people. Split it, and import each part.")
        raise Refusal("too_many_rows", message % f"{MAX_ROWS:,}", status=413)
    orders = ages.day_orders(cells[places["born"]] for _, cells in lines if "born" in places)
    for number, cells in lines:
        values = dict.fromkeys(columns.SPELLINGS, "")
        values |= {meaning: tidy_reference(cells[at]) for meaning, at in places.items()}
        if _is_footer(cells):
            continue
        try:
            if any(cells[len(table.header) :]):
                raise RowError(_("It has more cells than there are headings. Check its commas."))
            roster.rows.append(_row(f"{prefix}{number}", values, "reference" in places, orders))
        except RowError as error:
            roster.problems.append(Problem(f"{prefix}{number}", str(error)))
    roster.notes += _notes(table, places)


def _is_footer(cells: list[str]) -> bool:
    """Sum is also a name, so a footer holds only counts after its word."""
    first, *others = filter(None, cells)
    return word_key(first) in FOOTERS and not any(each[0].isalpha() for each in others)


def _notes(table: Table, places: dict[str, int]) -> list[str]:
    notes = []
    if table.assumed_code_page:
        notes.append(
            _(
                "The file does not say how it spells accents. If a name looks wrong, save the file "
                "again as xlsx or “CSV UTF-8”."
            )
        )
    if "reference" not in places:
        notes.append(_("No column is headed “Reference”, so each name serves as one."))
    if "consent" not in places:
        notes.append(_("No column is headed “Consent”. It will be asked for before screening."))
    unused = [name for at, name in enumerate(table.header) if name and at not in places.values()]
    if unused:
        notes.append(_("These columns are not used or kept: %s.") % ", ".join(unused)[:300])
    return notes


def _row(place: str, values: dict[str, str], has_references: bool, orders: tuple[bool, ...]) -> Row:
    name = _name(values)
    texts = {
        "reference": values["reference"] if has_references else name,
        "name": name,
        "group": values["group"],
        "contact": known(values["contact"]),
    }
    if not word_key(texts["reference"]):
        raise RowError(_("It has no reference."))
    if ROUNDED_NUMBER.fullmatch(texts["reference"]):
        message = _("The spreadsheet rounded the reference to “%s”. Format that column as text.")
        raise RowError(message % texts["reference"])
    for column, text in texts.items():
        most = getattr(Patient, column).field.max_length
        if len(text) > most:
            message = _("“%(text)s…” is longer than %(most)d characters.")
            raise RowError(message % {"text": text[:20], "most": most})
        if "\ufffd" in text:
            raise RowError(_("“%s” has a letter that cannot be read. Type it again.") % text)
    consent, to_training = _answer(values["consent"]), _answer(values["training"])
    age_group = _age_group(values, orders)
    return Row(
        place, age_group=age_group, consent=consent, consent_to_training=to_training, **texts
    )


def _name(values: dict[str, str]) -> str:
    """Beside a first or a last name, a column headed "Name" holds the other half."""
    first, name, last = values["first_name"], values["name"], values["last_name"]
    if (first and last) or not name:
        return f"{first} {last}".strip()
    return name if first in name and last in name else f"{first} {name} {last}".strip()


def _answer(text: str) -> bool | None:
    try:
        return columns.answer_in(text)
    except KeyError:
        message = _("The consent “%s” is unclear. Write yes or no, or leave it empty.")
        raise RowError(message % text[:40]) from None


def _age_group(values: dict[str, str], orders: tuple[bool, ...]) -> str:
    """A date of birth comes first, since an age may be last year's."""
    born, age = known(values["born"]), known(values["age"])
    if born:
        groups = ages.groups_from_birth(born, orders, timezone.localdate())
        if len(groups) == 1 and (group := min(groups, key=str)):
            return group
        if not age:
            message = _("The date of birth “%s” is unclear. Write it like 2014-02-28.")
            raise RowError(message % born[:40])
    if age and (group := ages.group_from_age(age)):
        return group
    if age:
        message = _("The age “%s” is unclear. Write years as a number, or “8 months”.")
        raise RowError(message % age[:40])
    return ""
