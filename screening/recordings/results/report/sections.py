"""What the PDF says, from top to bottom."""

from textwrap import shorten

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from fpdf.fonts import FontFace

from processing.metrics.bootstrap import Figure
from screening.recordings.results.answers import Answer
from screening.recordings.results.report.figures import FIGURES_HEIGHT, draw_figures
from screening.recordings.results.report.fonts import drawable
from screening.recordings.results.report.sheet import BRAND, LINE, MUTED, Sheet
from screening.recordings.results.wording.takes import Take

# These keep it to one page. The shared page has the rest.
MOST_ROWS = 6
MOST_MESSAGE_CHARACTERS = 450
LIMITS_HEIGHT = 46


def write_report(answer: Answer) -> bytes:
    sheet = Sheet()
    sheet.set_title(_("Heart sound screening"))
    _context(sheet, answer)
    _advice(sheet, answer)
    _table(sheet, answer.takes)
    if answer.usable and sheet.y + FIGURES_HEIGHT + LIMITS_HEIGHT < sheet.h:
        draw_figures(sheet, answer.usable[0])
    _limits(sheet, answer)
    return bytes(sheet.output())


def _context(sheet: Sheet, answer: Answer) -> None:
    heart_check, unknown = answer.heart_check, _("not given")
    sheet.paragraph("Lubdub · " + _("Heart sound screening"), 17, BRAND, bold=True)
    if answer.is_simulated:
        sheet.paragraph(_("Simulated example. This sound is not from a real heart."), bold=True)
    sheet.ln(2)
    made_at = timezone.localtime(heart_check.created_at)
    devices = sorted({take.recording.get_device_display() for take in answer.takes} - {""})
    facts = {
        _("Name"): "_" * 44,
        _("Recorded"): date_format(made_at, "j F Y, H:i T"),
        _("Age group"): heart_check.get_age_group_display() or unknown,
        _("Device"): ", ".join(devices) or unknown,
        _("Symptoms"): "; ".join(str(each.label) for each in answer.symptoms) or _("none given"),
    }
    for name, value in facts.items():
        sheet.pen(9, MUTED)
        sheet.cell(26, 4.3, name)
        sheet.paragraph(value)
        sheet.ln(0.6)


def _advice(sheet: Sheet, answer: Answer) -> None:
    step = answer.step
    lines = [_("Automatic result: %s") % (answer.heard or _("Still listening")), str(step.advice)]
    if clinician := answer.clinician:
        message = shorten(drawable(clinician.message), MOST_MESSAGE_CHARACTERS, placeholder=" …")
        date = date_format(timezone.localtime(clinician.answered_at), "j F Y")
        title = _("Clinician review") if answer.is_reviewed else _("Review of earlier recordings")
        lines.insert(0, f"{title}, {date}: {clinician.heard} {message}")
    sheet.ln(2)
    sheet.banner(step.tone, step.headline, "\n".join(filter(None, lines)))


def _table(sheet: Sheet, takes: list[Take]) -> None:
    sheet.heading(_("Recordings"))
    sheet.pen(8.5)
    sheet.set_draw_color(LINE)
    rows = [[_("Site"), _("Automatic finding"), _("Rate (bpm)"), _("Rhythm"), _("Seconds used")]]
    with sheet.table(
        rows + [_row(take) for take in takes[:MOST_ROWS]],
        col_widths=(30, 76, 24, 20, 28),
        borders_layout="HORIZONTAL_LINES",
        headings_style=FontFace(color=MUTED),
        text_align="LEFT",
        line_height=5.8,
    ):
        pass
    if len(takes) > MOST_ROWS:
        sheet.paragraph(_("Further recordings, not listed: %d") % len(takes[MOST_ROWS:]), 8, MUTED)


def _row(take: Take) -> list[str]:
    site = take.recording.get_site_display() or take.title
    if not take.is_usable:
        return [site, _("Not judged: %s") % take.heard if take.outcome else take.heard, "", "", ""]
    used = f"{take.used_s:.0f} / {take.result['duration_s']:.0f}"
    return [site, take.clinical_finding, f"{take.result['heart_rate_bpm']:.0f}", take.rhythm, used]


def _limits(sheet: Sheet, answer: Answer) -> None:
    sheet.heading(_("How far to trust this"))
    if trust := answer.trust:
        figures = {
            "sensitivity": _interval(trust.sensitivity),
            "specificity": _interval(trust.specificity),
        }
        text = _(
            "For a murmur in one recording: sensitivity %(sensitivity)s and specificity "
            "%(specificity)s, with 95%% intervals."
        )
        sheet.paragraph(f"{text % figures} {trust.basis}", 8.5)
        sheet.ln(1)
    limits = _(
        "Timing, loudness and rhythm are estimates from sound alone. A heart problem can make no "
        "sound at all, and a recording that could not be judged says nothing about the heart. "
        "Lubdub is a screening and research aid, not a certified medical device."
    )
    sheet.paragraph(limits, 8.5)
    sheet.ln(1)
    models = sorted({take.result["model"] for take in answer.takes if take.result})
    sheet.paragraph(" · ".join([*models, str(answer.heart_check.pk)]), 7, MUTED)


def _interval(figure: Figure) -> str:
    shares = {"value": figure.value, "low": figure.low, "high": figure.high}
    return _("%(value)s (%(low)s to %(high)s)") % {k: f"{v:.0%}" for k, v in shares.items()}
