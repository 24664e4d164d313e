"""The report as CSV and as PDF."""

from math import isnan

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from screening.programmes.reports.figures import SHARE, Line, Report, Section
from screening.programmes.reports.spreadsheets import csv_bytes

COLUMNS = ("section", "key", "label", "count", "of", "value", "low", "high", "unit")


def line_values(section: Section, line: Line) -> dict[str, object]:
    figure = line.figure
    numbers = [None if isnan(x) else round(x, 4) for x in (figure.value, figure.low, figure.high)]
    total = figure.count if line.unit == SHARE and figure.count else None
    values = [section.key, line.key, line.label, line.count, total, *numbers, line.unit]
    return dict(zip(COLUMNS, values, strict=True))


def report_csv(report: Report) -> bytes:
    """Each row carries its caveat, since a row is often copied out alone."""
    simulated = _("Simulated data.") + " " if report.is_simulated else ""
    rows = [
        [*line_values(section, line).values(), simulated + section.note]
        for section in report.sections
        for line in section.lines
    ]
    return csv_bytes([[*COLUMNS, "note"], *rows])


def report_pdf(report: Report) -> bytes:
    """The PDF library loads at the first call."""
    from fpdf.fonts import FontFace

    from screening.programmes.reports.paper import printable
    from screening.recordings.results.report.sheet import BRAND, LINE, MARGIN, MUTED, Sheet

    sheet = Sheet()
    sheet.set_auto_page_break(True, MARGIN)
    sheet.set_title(_("Programme report"))
    sheet.paragraph(printable(report.programme.name), 17, BRAND, bold=True)
    scope = [
        _("Programme report"),
        printable(report.group),
        date_format(timezone.localdate(), "j F Y"),
    ]
    sheet.paragraph(" · ".join(filter(None, scope)), 9, MUTED)
    if report.is_simulated:
        sheet.paragraph(_("Simulated data."), bold=True)
    sheet.set_draw_color(LINE)
    for section in report.sections:
        sheet.heading(section.title)
        sheet.paragraph(section.note, 8, MUTED)
        sheet.pen(8.5)
        rows = [["", _("Count"), _("Figure"), _("95% interval")]] + [
            [printable(line.label), line.count_text, line.value_text, line.interval_text]
            for line in section.lines
        ]
        with sheet.table(
            rows,
            col_widths=(84, 34, 22, 38),
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(color=MUTED),
            text_align=("LEFT", "RIGHT", "RIGHT", "RIGHT"),
            line_height=6,
        ):
            pass
    sheet.ln(4)
    sheet.paragraph(_("Lubdub is a screening and research aid, not a certified medical device."), 8)
    return bytes(sheet.output())
